//go:build !purego

#include "textflag.h"

#define EACH(hint) \
	MOVD   addresses_base+0(FP), R0; \
	MOVD   addresses_len+8(FP), R1;  \
	CBZ    R1, done;                 \
loop:                                \
	MOVD.P 8(R0), R2;                \
	PRFM   (R2), hint;               \
	SUB    $1, R1;                   \
	CBNZ   R1, loop;                 \
done:                                \
	RET

// func Prefetch(addresses []uintptr)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	EACH(PLDL1KEEP)

// func PrefetchWrite(addresses []uintptr)
TEXT ·PrefetchWrite(SB), NOSPLIT, $0-24
	EACH(PSTL1KEEP)
