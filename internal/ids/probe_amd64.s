//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"

// func firstMatches(directory []shard, b *hashing.Block, refs []ref)
//
// The frame holds, for each hash, its first window and its shard's last.
TEXT ·firstMatches(SB), 0, $1024-56
	MOVQ directory_base+0(FP), R8
	MOVQ directory_len+8(FP), R9
	DECQ R9
	MOVQ b+24(FP), SI
	MOVQ refs_base+32(FP), DI
	MOVQ refs_len+40(FP), R11
	XORL R10, R10

fetch:
	MOVL       (const_hashesAt+4)(SI)(R10*8), AX
	MOVL       AX, BX
	ANDL       R9, BX
	IMUL3Q     $const_shardSize, BX, BX
	MOVQ       const_shardFirst(R8)(BX*1), DX
	MOVL       const_shardLen(R8)(BX*1), CX
	IMULQ      CX, AX
	SHRQ       $32, AX
	LEAQ       (DX)(AX*8), AX
	LEAQ       -32(DX)(CX*8), CX
	PREFETCHT0 (AX)
	PREFETCHT0 24(AX)
	MOVQ       AX, (SP)(R10*8)
	MOVQ       CX, 512(SP)(R10*8)
	INCQ       R10
	CMPQ       R10, R11
	JB         fetch

	VPXOR Y2, Y2, Y2
	XORL  R10, R10

match:
	// Against pairs of (0, hash), a slot matches if it has no ref or has the hash.
	VPBROADCASTQ const_hashesAt(SI)(R10*8), Y0
	VPBLENDD     $0x55, Y2, Y0, Y0
	MOVQ         (SP)(R10*8), AX

window:
	XORL      BX, BX
	CMPQ      AX, 512(SP)(R10*8)
	JA        found
	VPCMPEQD  (AX), Y0, Y1
	VMOVMSKPS Y1, CX
	ADDQ      $32, AX
	TZCNTL    CX, CX
	JCS       window
	ANDL      $6, CX
	MOVL      -32(AX)(CX*4), BX    // read again, as a vector load need not be atomic

found:
	MOVL BX, (DI)(R10*4)
	INCQ R10
	CMPQ R10, R11
	JB   match
	VZEROUPPER
	RET

// func shortIDs(chunks *unsafe.Pointer, windows *[32][4]int8, b *hashing.Block, refs *[Block]ref, ss []string, ids *uint32) (missed uint64)
//
// The frame holds the address of each record.
TEXT ·shortIDs(SB), 0, $512-72
	MOVQ chunks+0(FP), R8
	MOVQ refs+24(FP), SI
	MOVQ ss_len+40(FP), R11
	XORL R10, R10

fetch:
	MOVWLZX    2(SI)(R10*4), AX
	MOVWLZX    (SI)(R10*4), BX
	MOVQ       (R8)(AX*8), AX
	LEAQ       (AX)(BX*const_textUnit), AX
	PREFETCHT0 (AX)
	PREFETCHT0 (const_textAt+const_maxShort-1)(AX)
	MOVQ       AX, (SP)(R10*8)
	INCQ       R10
	CMPQ       R10, R11
	JB         fetch

	MOVQ windows+8(FP), R9
	MOVQ b+16(FP), R8
	MOVQ ss_base+32(FP), SI
	MOVQ ids+56(FP), DI
	XORL R10, R10
	XORL R12, R12           // the result
	XORL R13, R13           // zero

compare:
	// Where the lengths differ or are not short, window 0 keeps the loads inside
	// the record's header.
	MOVQ    (SP)(R10*8), AX
	MOVBLZX const_lengthAt(AX), CX
	CMPQ    CX, 8(SI)
	CMOVQNE R13, CX
	CMPL    CX, $const_maxShort
	CMOVQHI R13, CX

	MOVBQSX (R9)(CX*4), DX
	MOVBQSX 1(R9)(CX*4), BX
	MOVBQSX 2(R9)(CX*4), R14
	MOVBQSX 3(R9)(CX*4), R15
	MOVL    const_textAt(AX)(DX*1), DX
	MOVL    const_textAt(AX)(BX*1), BX
	MOVL    const_textAt(AX)(R14*1), R14
	MOVL    const_textAt(AX)(R15*1), R15
	XORL    const_digestsAt(R8), DX
	XORL    (const_digestsAt+4)(R8), BX
	XORL    (const_digestsAt+8)(R8), R14
	XORL    (const_digestsAt+12)(R8), R15
	MOVL    (AX), AX                       // the stamp
	ORL     BX, DX
	ORL     R15, R14
	ORL     R14, DX
	CMOVLNE R13, AX
	TESTL   CX, CX
	CMOVLEQ R13, AX
	SUBL    $1, AX                         // a stamp of 0 borrows, and gives None
	ADCQ    R12, R12
	MOVL    AX, (DI)(R10*4)

	ADDQ $16, SI
	ADDQ $16, R8
	INCQ R10
	CMPQ R10, R11
	JB   compare
	MOVQ R12, missed+64(FP)
	RET
