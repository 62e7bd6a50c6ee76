//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"

// Throughout, R8 is the *Text and R9 the loadTables. A tiny string has 1 to 16 bytes.
// Its words are the two that hashing.Seed.Text1To16 reads from it.
#define DIRECTORY (Text_core+core_index+const_directoryAt)(R8)
#define CHUNKS    (Text_core+core_arena+arena_chunks+pages_list)(R8)

// WINDOWS puts the offsets of the four loads for length CX in a, b, c and d.
#define WINDOWS(a, b, c, d) \
	MOVBQSX (R9)(CX*4), a;  \
	MOVBQSX 1(R9)(CX*4), b; \
	MOVBQSX 2(R9)(CX*4), c; \
	MOVBQSX 3(R9)(CX*4), d

// WORDS loads the words at off(AX), by offsets a to d, into x and y. Uses BX.
#define WORDS(off, a, b, c, d, x, y) \
	MOVL off(AX)(b*1), BX; \
	MOVL off(AX)(a*1), x;  \
	SHLQ $32, BX;          \
	ORQ  BX, x;            \
	MOVL off(AX)(d*1), BX; \
	MOVL off(AX)(c*1), y;  \
	SHLQ $32, BX;          \
	ORQ  BX, y

// KEY loads into x and y the words of the string at AX, of CX bytes from 1 to 16.
// Under 4 bytes, the loads go to the table instead, and the words are made from single
// bytes. Uses BX, DX.
#define KEY(a, b, c, d, x, y) \
	MOVBLZX -1(AX)(CX*1), DX;    \
	MOVL    CX, BX;              \
	SHRL    $1, BX;              \
	SHLL    $8, DX;              \
	MOVB    (AX)(BX*1), DX;      \
	SHLL    $8, DX;              \
	MOVB    (AX), DX;            \
	SHLL    $8, DX;              \
	ORL     CX, DX;              \
	RORXQ   $32, DX, BX;         \
	ORQ     BX, DX;              \
	LEAQ    1(R9), BX;           \
	CMPL    CX, $4;              \
	CMOVQCS BX, AX;              \
	WINDOWS(a, b, c, d);         \
	WORDS(0, a, b, c, d, x, y); \
	CMPL    CX, $4;              \
	CMOVQCS DX, x;               \
	CMOVQCS DX, y

// MASKED_KEY is KEY with AVX-512, which can load exactly the string's bytes. It
// leaves them in X2, and their mask in K1.
#define MASKED_KEY(x, y) \
	MOVL       $-1, BX;                                 \
	BZHIL      CX, BX, BX;                              \
	KMOVD      BX, K1;                                  \
	VMOVDQU8.Z (AX), K1, X2;                            \
	MOVL       CX, BX;                                  \
	SHLL       $5, BX;                                  \
	VPSHUFB    loadTables_shuffles(R9)(BX*1), X2, X3;      \
	VPOR       (loadTables_shuffles+16)(R9)(BX*1), X3, X3; \
	VMOVQ      X3, x;                                   \
	VPEXTRQ    $1, X3, y

// HASH is narrow(Seed.Text1To16) of the words x, y and the length CX, in AX. Uses BX, DX.
#define HASH(x, y) \
	MOVQ  (Text_seed+const_seedA)(R8), DX;      \
	MOVQ  (Text_seed+const_seedB)(R8), BX;      \
	XORQ  x, DX;                                \
	XORQ  y, BX;                                \
	MULXQ BX, AX, BX;                           \
	XORQ  BX, AX;                               \
	ADDQ  CX, AX;                               \
	IMULQ (Text_seed+const_seedSpread)(R8), AX; \
	SHRQ  $32, AX

// HOME turns the hash in AX into the address of its home slot, and puts that of
// its shard's last four slots in DX. dir is the directory. Uses BX.
#define HOME(dir) \
	MOVL   8(dir), BX;               \
	DECL   BX;                       \
	ANDL   AX, BX;                   \
	IMUL3Q $const_shardSize, BX, BX; \
	ADDQ   (dir), BX;                \
	MOVL   const_shardLen(BX), DX;   \
	MOVQ   const_shardFirst(BX), BX; \
	IMULQ  DX, AX;                   \
	SHRQ   $32, AX;                  \
	LEAQ   (BX)(AX*8), AX;           \
	LEAQ   -32(BX)(DX*8), DX

// MATCH probes from AX up to last, four slots at a time, for the first that is
// empty or has the hash, and puts its ref in BX. Y0 is (0, hash) four times. The
// ref is read again because a vector load need not be atomic. Uses R15.
#define MATCH(last) \
window:                           \
	XORL      BX, BX;             \
	CMPQ      AX, last;           \
	JA        matched;            \
	VPCMPEQD  (AX), Y0, Y1;       \
	VMOVMSKPS Y1, R15;            \
	ADDQ      $32, AX;            \
	TZCNTL    R15, R15;           \
	JCS       window;             \
	ANDL      $6, R15;            \
	MOVL      -32(AX)(R15*4), BX; \
matched:

// RECORD puts the address of the ref in BX in AX. The list of chunks must have
// been read after the ref, so that it holds the ref's chunk.
#define RECORD(chunks) \
	RORXL   $const_offsetBits, BX, AX; \
	MOVWLZX AX, AX;                    \
	MOVWLZX BX, BX;                    \
	MOVQ    (chunks)(AX*8), AX;        \
	LEAQ    (AX)(BX*const_textUnit), AX

// func hashTinies(t *Text, b *block, ss []string) (tiny uint64)
TEXT ·hashTinies(SB), NOSPLIT, $0-48
	MOVQ t+0(FP), R8
	LEAQ ·tables(SB), R9
	MOVQ b+8(FP), DI
	MOVQ ss_base+16(FP), SI
	XORL R10, R10
	XORL R11, R11

loop:
	// A long or empty string is replaced by one harmless byte.
	MOVQ    (SI), AX
	MOVQ    8(SI), CX
	MOVL    $1, BX
	LEAQ    -1(CX), DX
	CMPQ    DX, $const_maxTiny
	CMOVQCC R9, AX
	CMOVQCC BX, CX
	ADCQ    R11, R11

	CMPB Text_masked(R8), $0
	JEQ  unmasked
	MASKED_KEY(R13, R14)

hash:
	LEAQ (R10)(R10*1), AX
	MOVQ R13, block_words(DI)(AX*8)
	MOVQ R14, (block_words+8)(DI)(AX*8)
	HASH(R13, R14)
	MOVL AX, block_hashes(DI)(R10*4)

	ADDQ $16, SI
	INCQ R10
	CMPQ R10, ss_len+24(FP)
	JB   loop
	MOVQ R11, tiny+40(FP)
	RET

unmasked:
	KEY(R13, R12, R14, R15, R13, R14)
	JMP hash

// func firstMatches(t *Text, b *block, n int)
//
// The frame holds what HOME gives for each hash.
TEXT ·firstMatches(SB), 0, $1024-24
	MOVQ t+0(FP), R8
	MOVQ b+8(FP), DI
	MOVQ n+16(FP), R11
	MOVQ DIRECTORY, SI
	XORL R10, R10

fetch:
	MOVL       block_hashes(DI)(R10*4), AX
	HOME(SI)
	PREFETCHT0 (AX)
	PREFETCHT0 24(AX)
	MOVQ       AX, (SP)(R10*8)
	MOVQ       DX, 512(SP)(R10*8)
	INCQ       R10
	CMPQ       R10, R11
	JB         fetch
	XORL       R10, R10

match:
	VPBROADCASTD block_hashes(DI)(R10*4), Y0
	VPSLLQ       $32, Y0, Y0
	MOVQ         (SP)(R10*8), AX
	MOVQ         512(SP)(R10*8), DX
	MATCH(DX)
	MOVL         BX, block_refs(DI)(R10*4)
	INCQ         R10
	CMPQ         R10, R11
	JB           match
	VZEROUPPER
	RET

// func tinyIDs(t *Text, b *block, ss []string) (missed uint64)
//
// The frame holds the address of each record.
TEXT ·tinyIDs(SB), 0, $512-48
	MOVQ t+0(FP), R8
	LEAQ ·tables(SB), R9
	MOVQ b+8(FP), DI
	MOVQ ss_len+24(FP), R11
	MOVQ CHUNKS, SI
	MOVQ (SI), SI
	XORL R10, R10

fetch:
	MOVL       block_refs(DI)(R10*4), BX
	RECORD(SI)
	PREFETCHT0 (AX)
	PREFETCHT0 (const_textAt+const_maxTiny-1)(AX)
	MOVQ       AX, (SP)(R10*8)
	INCQ       R10
	CMPQ       R10, R11
	JB         fetch

	MOVQ ss_base+16(FP), SI
	LEAQ block_ids(DI), R8
	XORL R10, R10
	XORL R12, R12
	XORL R13, R13

compare:
	// Where the lengths differ or are not tiny, the windows of length 0 keep the
	// loads inside the record's header.
	MOVQ    (SP)(R10*8), AX
	MOVBLZX const_lengthAt(AX), CX
	CMPQ    CX, 8(SI)
	CMOVQNE R13, CX
	CMPL    CX, $const_maxTiny
	CMOVQHI R13, CX

	WINDOWS(R14, DX, R15, BX)
	MOVL    const_textAt(AX)(R14*1), R14
	MOVL    const_textAt(AX)(DX*1), DX
	MOVL    const_textAt(AX)(R15*1), R15
	MOVL    const_textAt(AX)(BX*1), BX
	XORL    block_words(DI), R14
	XORL    (block_words+4)(DI), DX
	XORL    (block_words+8)(DI), R15
	XORL    (block_words+12)(DI), BX
	MOVL    (AX), AX                     // the stamp
	ORL     R14, DX
	ORL     R15, BX
	ORL     BX, DX
	CMOVLNE R13, AX
	TESTL   CX, CX
	CMOVLEQ R13, AX
	SUBL    $1, AX                       // a stamp of 0 borrows, and gives None
	ADCQ    R12, R12
	MOVL    AX, (R8)(R10*4)

	ADDQ $16, SI
	ADDQ $16, DI
	INCQ R10
	CMPQ R10, R11
	JB   compare
	MOVQ R12, missed+40(FP)
	RET

// func find1To16(t *Text, s string) (id, h uint32)
TEXT ·find1To16(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), R8
	LEAQ ·tables(SB), R9
	MOVQ s_base+8(FP), AX
	MOVQ s_len+16(FP), CX
	CMPB Text_masked(R8), $0
	JEQ  unmasked
	MASKED_KEY(SI, DI)

hash:
	HASH(SI, DI)
	MOVL AX, h+28(FP)

	VMOVD        AX, X0
	VPSLLQ       $32, X0, X0
	VPBROADCASTQ X0, Y0
	MOVQ         DIRECTORY, R9
	HOME(R9)
	MATCH(DX)
	VZEROUPPER

	MOVQ CHUNKS, R9
	MOVQ (R9), R9
	RECORD(R9)
	CMPB const_lengthAt(AX), CX
	JNE  none
	CMPB Text_masked(R8), $0
	JEQ  compareUnmasked

	VPCMPB   $4, const_textAt(AX), X2, K1, K2 // not equal, under the mask
	KORTESTD K2, K2

compared:
	JNE  none
	MOVL (AX), AX
	DECL AX
	MOVL AX, id+24(FP)
	RET

none:
	MOVL $-1, id+24(FP)
	RET

unmasked:
	KEY(R10, R11, R12, R13, SI, DI)
	JMP hash

compareUnmasked:
	WORDS(const_textAt, R10, R11, R12, R13, R10, R12)
	XORQ R10, SI
	XORQ R12, DI
	ORQ  SI, DI
	JMP  compared

// FOLD folds the 16 bytes at off(p) into AX, under the seeds at x and y. Uses BX, DX.
#define FOLD(off, p, x, y) \
	MOVQ  (off)(p), DX;          \
	MOVQ  (off+8)(p), BX;        \
	XORQ  (Text_seed+x)(R8), DX; \
	XORQ  (Text_seed+y)(R8), BX; \
	MULXQ BX, AX, BX;            \
	XORQ  BX, AX

// LOCATE finishes the hash in AX and stores it in h. It puts the first record with that
// hash in AX, and jumps to none unless that has CX bytes. Uses BX, DX, R9, R15.
#define LOCATE(h) \
	IMULQ        (Text_seed+const_seedSpread)(R8), AX; \
	SHRQ         $32, AX;                              \
	MOVL         AX, h;                                \
	VMOVD        AX, X0;                               \
	VPSLLQ       $32, X0, X0;                          \
	VPBROADCASTQ X0, Y0;                               \
	MOVQ         DIRECTORY, R9;                        \
	HOME(R9);                                          \
	MATCH(DX);                                         \
	VZEROUPPER;                                        \
	MOVQ         CHUNKS, R9;                           \
	MOVQ         (R9), R9;                             \
	RECORD(R9);                                        \
	CMPB         const_lengthAt(AX), CX;               \
	JNE          none

// func find17To48(t *Text, s string) (id, h uint32)
//
// SI is the string, CX its length, R10 half of that, and DI its middle 16 bytes.
TEXT ·find17To48(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), R8
	MOVQ s_base+8(FP), SI
	MOVQ s_len+16(FP), CX
	MOVQ CX, R10
	SHRQ $1, R10
	LEAQ -8(SI)(R10*1), DI

	// The hash is narrow(Seed.Four(Seed.Blend(first, last, length), middle)).
	FOLD(0, DI, const_seedC, const_seedD)
	MOVQ  AX, R11
	FOLD(0, SI, const_seedC, const_seedB)
	IMULQ CX, AX
	MOVQ  -16(SI)(CX*1), DX
	XORQ  -8(SI)(CX*1), AX
	XORQ  (Text_seed+const_seedA)(R8), DX
	XORQ  (Text_seed+const_seedB)(R8), AX
	MULXQ AX, AX, BX
	XORQ  R11, AX
	XORQ  BX, AX
	LOCATE(h+28(FP))

	VMOVDQU (SI), X1
	VMOVDQU (DI), X2
	VMOVDQU -16(SI)(CX*1), X3
	VPXOR   const_textAt(AX), X1, X1
	VPXOR   (const_textAt-8)(AX)(R10*1), X2, X2
	VPXOR   (const_textAt-16)(AX)(CX*1), X3, X3
	VPOR    X1, X2, X2
	VPOR    X2, X3, X3
	VPTEST  X3, X3
	JNE     none
	MOVL    (AX), AX
	DECL    AX
	MOVL    AX, id+24(FP)
	RET

none:
	MOVL $-1, id+24(FP)
	RET

// CHAIN folds the 16 bytes at off(SI)(i) into x, under the seed at s. Uses BX, DX.
#define CHAIN(off, i, s, x) \
	MOVQ  (off)(SI)(i*1), DX;    \
	XORQ  (off+8)(SI)(i*1), x;   \
	XORQ  (Text_seed+s)(R8), DX; \
	MULXQ x, x, BX;              \
	XORQ  BX, x

// func find49To254(t *Text, s string) (id, h uint32)
//
// SI is the string, CX its length, and R10 the offset of its last 32 bytes.
TEXT ·find49To254(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), R8
	MOVQ s_base+8(FP), SI
	MOVQ s_len+16(FP), CX
	LEAQ -32(CX), R10

	// The hash is narrow(Seed.Long).
	MOVQ (Text_seed+const_seedB)(R8), AX
	MOVQ (Text_seed+const_seedD)(R8), R11
	XORL DI, DI

hash:
	CHAIN(0, DI, const_seedA, AX)
	CHAIN(16, DI, const_seedC, R11)
	ADDQ $32, DI
	CMPQ DI, R10
	JB   hash
	CHAIN(0, R10, const_seedA, AX)
	CHAIN(16, R10, const_seedC, R11)
	XORQ R11, AX
	ADDQ CX, AX
	LOCATE(h+28(FP))

	VMOVDQU (SI)(R10*1), Y1
	VPXOR   const_textAt(AX)(R10*1), Y1, Y1
	XORL    DI, DI

compare:
	VMOVDQU (SI)(DI*1), Y2
	VPXOR   const_textAt(AX)(DI*1), Y2, Y2
	VPOR    Y2, Y1, Y1
	ADDQ    $32, DI
	CMPQ    DI, R10
	JB      compare
	VPTEST  Y1, Y1
	VZEROUPPER
	JNE     none
	MOVL    (AX), AX
	DECL    AX
	MOVL    AX, id+24(FP)
	RET

none:
	MOVL $-1, id+24(FP)
	RET
