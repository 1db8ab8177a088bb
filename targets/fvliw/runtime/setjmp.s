// A jmp_buf holds the return address, the stack pointer, the base register and the preserved registers.
	.text
	.weak setjmp, _setjmp, longjmp, _longjmp
	.type setjmp, @function
	.type longjmp, @function

// Each leaves the buffer's word address in $r4.
setjmp:
_setjmp:
	muli $r3, $r1, 1 << 30
	lw $r5, $r31 ;;
	sw $r4, $r5
	addi $r4, $r4, 1 ;;
	sw $r4, $r31
	addi $r4, $r4, 1 ;;
	sw $r4, $r28
	addi $r4, $r4, 1 ;;
	sw $r4, $r14
	addi $r4, $r4, 1 ;;
	sw $r4, $r15
	addi $r4, $r4, 1 ;;
	sw $r4, $r16
	addi $r4, $r4, 1 ;;
	sw $r4, $r17
	addi $r4, $r4, 1 ;;
	sw $r4, $r18
	addi $r4, $r4, 1 ;;
	sw $r4, $r19
	addi $r4, $r4, 1 ;;
	sw $r4, $r20
	addi $r4, $r4, 1 ;;
	sw $r4, $r21
	addi $r4, $r4, 1 ;;
	sw $r4, $r22
	addi $r4, $r4, 1 ;;
	sw $r4, $r23
	seti $r1, 0
	ret ;;

longjmp:
_longjmp:
	muli $r3, $r1, 1 << 30 ;;
	lw $r5, $r4
	addi $r4, $r4, 1 ;;
	lw $r31, $r4
	addi $r4, $r4, 1 ;;
	lw $r28, $r4
	addi $r4, $r4, 1 ;;
	lw $r14, $r4
	addi $r4, $r4, 1 ;;
	lw $r15, $r4
	addi $r4, $r4, 1 ;;
	lw $r16, $r4
	addi $r4, $r4, 1 ;;
	lw $r17, $r4
	addi $r4, $r4, 1 ;;
	lw $r18, $r4
	addi $r4, $r4, 1 ;;
	lw $r19, $r4
	addi $r4, $r4, 1 ;;
	lw $r20, $r4
	addi $r4, $r4, 1 ;;
	lw $r21, $r4
	addi $r4, $r4, 1 ;;
	lw $r22, $r4
	addi $r4, $r4, 1 ;;
	lw $r23, $r4
	sw $r31, $r5
	addi $r1, $r2, 0
	jneri 1f, $r2, $r24 ;;
	seti $r1, 1 ;;
1:	ret ;;
