//go:build !purego

#include "textflag.h"

#define EACH(instruction) \
	MOVQ addresses_base+0(FP), SI; \
	MOVQ addresses_len+8(FP), CX;  \
	JMP  test;                     \
loop:                              \
	MOVQ (SI), AX;                 \
	instruction;                   \
	ADDQ $8, SI;                   \
test:                              \
	DECQ CX;                       \
	JGE  loop;                     \
	RET

// The assembler lacks PREFETCHW (AX). A processor without it treats it as a no-op.
#define PREFETCHW_AX BYTE $0x0f; BYTE $0x0d; BYTE $0x08

// func Prefetch(addresses []uintptr)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	EACH(PREFETCHT0 (AX))

// func PrefetchWrite(addresses []uintptr)
TEXT ·PrefetchWrite(SB), NOSPLIT, $0-24
	EACH(PREFETCHW_AX)
