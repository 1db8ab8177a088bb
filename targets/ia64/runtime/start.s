// The entry point. Linux leaves argc at sp+16, then argv, a null pointer, and the environment.
	.explicit
	.text
	.align 32
	.global _start#
	.proc _start#
_start:
	.prologue
	.save rp, r0
	.body
{ .mlx
	alloc r2 = ar.pfs, 0, 0, 3, 0
	movl r3 = 0x0009804c0270033f	// all floating-point traps off
}
{ .mlx
	adds out1 = 16, sp
	movl gp = __gp# ;;
}
{ .mmi
	ld8 out0 = [out1], 8
	mov ar.fpsr = r3
	nop.i 0 ;;
}
{ .mmi
	shladd out2 = out0, 3, out1 ;;
	adds out2 = 8, out2
	nop.i 0
}
{ .mib
	nop.m 0
	nop.i 0
	br.call.sptk.many b0 = __start_program# ;;
}
{ .mib
	break.m 0			// __start_program does not return
	nop.i 0
	nop.b 0 ;;
}
	.endp _start#
