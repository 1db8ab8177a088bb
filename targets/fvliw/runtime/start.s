// The entry point. A loader may leave argc, argv and envp in $r1 to $r3; at power-up they are zero.
	.text
	.global _start
	.type _start, @function
_start:
	seti $r24, 0
	seti $r26, -1
	seti $r31, .Lstack_top ;;
	jneri 1f, $r2, $r24
	seti $r2, 4*.Lstack_top
	seti $r3, 4*.Lstack_top ;;
1:	callri __start_program ;;
	cprs ;;				// __start_program does not return

// The stack lies just below the data, and this file is linked first. The zero is an empty vector of strings.
	.data
	.align 8
.Lstack_top:
	.word 0
