//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"

// func hashShort(s *Seed, b *Block, texts []string) (short uint64)
TEXT ·hashShort(SB), NOSPLIT, $8-48
	MOVQ s+0(FP), R8
	MOVQ b+8(FP), DI
	MOVQ texts_base+16(FP), SI
	LEAQ ·windows(SB), R9
	XORL R10, R10               // i
	XORL R11, R11               // a bit for each short string, the first highest
	LEAQ 1(SP), R12             // the second byte of the head
	MOVL $1, R13

loop:
	MOVQ    (SI), AX
	MOVQ    8(SI), CX
	LEAQ    -1(CX), DX
	CMPQ    DX, $const_MaxShort
	CMOVQCC R9, AX              // a long or empty string is replaced by one harmless byte
	CMOVQCC R13, CX
	ADCQ    R11, R11

	MOVBLZX -1(AX)(CX*1), BX
	MOVL    CX, DX
	SHRL    $1, DX
	SHLL    $8, BX
	MOVB    (AX)(DX*1), BX
	SHLL    $8, BX
	MOVB    (AX), BX
	SHLL    $8, BX
	ORL     CX, BX
	MOVL    BX, (SP)
	CMPL    CX, $4
	CMOVQCS R12, AX

	MOVBQSX (R9)(CX*4), DX
	MOVBQSX 1(R9)(CX*4), BX
	MOVBQSX 2(R9)(CX*4), R14
	MOVBQSX 3(R9)(CX*4), R15
	MOVL    (AX)(DX*1), DX
	MOVL    (AX)(BX*1), BX
	MOVL    (AX)(R14*1), R14
	MOVL    (AX)(R15*1), R15
	SHLQ    $32, BX
	SHLQ    $32, R15
	ORQ     BX, DX
	ORQ     R15, R14
	LEAQ    (R10)(R10*1), AX
	MOVQ    DX, (Block_Digests+Digest_A)(DI)(AX*8)
	MOVQ    R14, (Block_Digests+Digest_B)(DI)(AX*8)

	XORQ  Seed_a(R8), DX
	XORQ  Seed_b(R8), R14
	MULXQ R14, AX, BX
	XORQ  BX, AX
	ADDQ  CX, AX
	IMULQ Seed_spread(R8), AX
	MOVQ  AX, Block_Hashes(DI)(R10*8)

	ADDQ $16, SI
	INCQ R10
	CMPQ R10, texts_len+24(FP)
	JB   loop

	MOVQ R11, short+40(FP)
	RET
