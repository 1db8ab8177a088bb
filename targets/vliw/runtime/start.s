// The entry point. The simulator leaves argc, argv and the environment in the first three argument registers.
	.text
	.global _start
	.type _start, @function
_start:
	jsr r3, __start_program
	trap
