// The multipliers that stand in for shifts by a count in a register.
	.section .rodata
	.align 4
	.weak __powers_of_two, __right_shifts, __byte_places, __bytes_to_top
__powers_of_two:
	.word 1<<0, 1<<1, 1<<2, 1<<3, 1<<4, 1<<5, 1<<6, 1<<7
	.word 1<<8, 1<<9, 1<<10, 1<<11, 1<<12, 1<<13, 1<<14, 1<<15
	.word 1<<16, 1<<17, 1<<18, 1<<19, 1<<20, 1<<21, 1<<22, 1<<23
	.word 1<<24, 1<<25, 1<<26, 1<<27, 1<<28, 1<<29, 1<<30, 1<<31

// 2^(32 - n), wrapped; then a mask for the counts whose power the signed multiplier reads as 2^32 too small.
__right_shifts:
	.word 0, 1<<31, 1<<30, 1<<29, 1<<28, 1<<27, 1<<26, 1<<25
	.word 1<<24, 1<<23, 1<<22, 1<<21, 1<<20, 1<<19, 1<<18, 1<<17
	.word 1<<16, 1<<15, 1<<14, 1<<13, 1<<12, 1<<11, 1<<10, 1<<9
	.word 1<<8, 1<<7, 1<<6, 1<<5, 1<<4, 1<<3, 1<<2, 1<<1
	.word -1, -1
	.skip 4*30

// By a byte's number within its word.
__byte_places:
	.word 1, 1<<8, 1<<16, 1<<24

// A halfword uses the entry of its upper byte. The last is for an index that was computed early, and is not used.
__bytes_to_top:
	.word 1<<24, 1<<16, 1<<8, 1, 0
