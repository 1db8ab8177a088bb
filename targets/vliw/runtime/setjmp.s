// A function that calls setjmp saves every preserved register itself, so three are enough here.
// The waits make this right on any exposed pipeline.
	.text
	.weak setjmp, _setjmp, longjmp, _longjmp
	.type setjmp, @function
setjmp:
_setjmp:
	wait
	st r1, 0(r5)
	wait
	st r3, 8(r5)
	wait
	st r4, 16(r5)
	wait
	mov r9, r0
	wait
	jr r3

	.type longjmp, @function
longjmp:
_longjmp:
	wait
	ld r1, 0(r5)
	wait
	ld r3, 8(r5)
	wait
	ld r4, 16(r5)
	wait
	seq p2, p0, r6, 0
	wait
	sel r9, p2, 1, r6
	wait
	jr r3
