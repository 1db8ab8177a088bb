// setjmp and longjmp. A jmp_buf is 70 longs, aligned to 16:
//
//     0  f2-f5, f16-f31   368  b0-b5              432  ar.lc, pr
//   320  r4-r7, gp, sp    416  ar.pfs, ar.bsp     448  the caller's ar.unat, the NaT bits of r4-r7, gp and sp
//                                                 464  the address of this buffer, in case it is copied
//
// The caller's stacked registers stay in the register stack; longjmp finds them through ar.bsp.
	.explicit
	.text

	.align 32
	.weak setjmp#, _setjmp#
	.type _setjmp#, @function
	.proc setjmp#
setjmp:
_setjmp:
	.prologue
	.save ar.unat, r16
{ .mii
	mov r16 = ar.unat
	.body
	mov r2 = r32
	adds r3 = 16, r32 ;;
}
{ .mmi
	stf.spill [r2] = f2, 32
	stf.spill [r3] = f3, 32
	mov r20 = b0 ;;
}
{ .mmi
	stf.spill [r2] = f4, 32
	stf.spill [r3] = f5, 32
	mov r21 = b1 ;;
}
{ .mmi
	stf.spill [r2] = f16, 32
	stf.spill [r3] = f17, 32
	mov r22 = b2 ;;
}
{ .mmi
	stf.spill [r2] = f18, 32
	stf.spill [r3] = f19, 32
	mov r23 = b3 ;;
}
{ .mmi
	stf.spill [r2] = f20, 32
	stf.spill [r3] = f21, 32
	mov r24 = b4 ;;
}
{ .mmi
	stf.spill [r2] = f22, 32
	stf.spill [r3] = f23, 32
	mov r25 = b5 ;;
}
{ .mmi
	stf.spill [r2] = f24, 32
	stf.spill [r3] = f25, 32
	mov r26 = ar.pfs ;;
}
{ .mmi
	stf.spill [r2] = f26, 32
	stf.spill [r3] = f27, 32
	mov r28 = ar.lc ;;
}
{ .mmi
	stf.spill [r2] = f28, 32
	stf.spill [r3] = f29, 32
	mov r29 = pr ;;
}
{ .mmi
	stf.spill [r2] = f30, 32
	stf.spill [r3] = f31, 24
	nop.i 0 ;;
}
{ .mmi
	.mem.offset 0, 0
	st8.spill [r2] = r4, 16
	.mem.offset 8, 0
	st8.spill [r3] = r5, 16
	nop.i 0 ;;
}
{ .mmi
	.mem.offset 0, 0
	st8.spill [r2] = r6, 16
	.mem.offset 8, 0
	st8.spill [r3] = r7, 16
	nop.i 0 ;;
}
{ .mmi
	.mem.offset 0, 0
	st8.spill [r2] = gp, 16
	.mem.offset 8, 0
	st8.spill [r3] = sp, 16
	nop.i 0 ;;
}
{ .mmi
	mov r17 = ar.unat
	mov r27 = ar.bsp
	mov r8 = 0 ;;
}
{ .mmi
	st8 [r2] = r20, 16
	st8 [r3] = r21, 16
	nop.i 0 ;;
}
{ .mmi
	st8 [r2] = r22, 16
	st8 [r3] = r23, 16
	nop.i 0 ;;
}
{ .mmi
	st8 [r2] = r24, 16
	st8 [r3] = r25, 16
	nop.i 0 ;;
}
{ .mmi
	st8 [r2] = r26, 16
	st8 [r3] = r27, 16
	nop.i 0 ;;
}
{ .mmi
	st8 [r2] = r28, 16
	st8 [r3] = r29, 16
	nop.i 0 ;;
}
{ .mmi
	st8 [r2] = r16, 16
	st8 [r3] = r17, 16
	nop.i 0 ;;
}
{ .mmb
	st8 [r2] = r32
	mov ar.unat = r16
	br.ret.sptk.many b0 ;;
}
	.endp setjmp#

	.align 32
	.weak longjmp#, _longjmp#
	.type _longjmp#, @function
	.proc longjmp#
longjmp:
_longjmp:
{ .mii
	alloc r14 = ar.pfs, 2, 0, 0, 0
	adds r2 = 368, in0
	adds r3 = 376, in0 ;;
}
{ .mmi
	ld8 r20 = [r2], 16
	ld8 r21 = [r3], 16
	cmp4.eq p6, p7 = 0, in1 ;;
}
{ .mmi
	ld8 r22 = [r2], 16
	ld8 r23 = [r3], 16
	(p6) mov r8 = 1 ;;
}
{ .mmi
	ld8 r24 = [r2], 16
	ld8 r25 = [r3], 16
	(p7) mov r8 = in1 ;;
}
{ .mmi
	ld8 r26 = [r2], 16
	ld8 r27 = [r3], 16
	mov b0 = r20 ;;
}
{ .mmi
	ld8 r28 = [r2], 16
	ld8 r29 = [r3], 16
	mov b1 = r21 ;;
}
{ .mmi
	ld8 r16 = [r2], 16
	ld8 r17 = [r3], 16
	mov b2 = r22 ;;
}
// A spilled register's bit in ar.unat depends on its address, so the bits rotate with a copied buffer.
{ .mmi
	ld8 r18 = [r2] ;;
	sub r18 = in0, r18
	mov b3 = r23 ;;
}
{ .mii
	mov r2 = in0
	extr.u r18 = r18, 3, 6 ;;
	sub r19 = 64, r18 ;;
}
{ .mii
	adds r3 = 16, in0
	shl r18 = r17, r18
	shr.u r19 = r17, r19 ;;
}
{ .mmi
	or r17 = r18, r19 ;;
	mov ar.unat = r17
	mov b4 = r24 ;;
}
{ .mmi
	ldf.fill f2 = [r2], 32
	ldf.fill f3 = [r3], 32
	mov b5 = r25 ;;
}
{ .mmi
	ldf.fill f4 = [r2], 32
	ldf.fill f5 = [r3], 32
	mov ar.lc = r28 ;;
}
{ .mmi
	ldf.fill f16 = [r2], 32
	ldf.fill f17 = [r3], 32
	mov ar.pfs = r26 ;;
}
{ .mmi
	ldf.fill f18 = [r2], 32
	ldf.fill f19 = [r3], 32
	nop.i 0 ;;
}
{ .mmi
	ldf.fill f20 = [r2], 32
	ldf.fill f21 = [r3], 32
	nop.i 0 ;;
}
{ .mmi
	ldf.fill f22 = [r2], 32
	ldf.fill f23 = [r3], 32
	nop.i 0 ;;
}
{ .mmi
	ldf.fill f24 = [r2], 32
	ldf.fill f25 = [r3], 32
	nop.i 0 ;;
}
{ .mmi
	ldf.fill f26 = [r2], 32
	ldf.fill f27 = [r3], 32
	nop.i 0 ;;
}
{ .mmi
	ldf.fill f28 = [r2], 32
	ldf.fill f29 = [r3], 32
	nop.i 0 ;;
}
{ .mmi
	ldf.fill f30 = [r2], 32
	ldf.fill f31 = [r3], 24
	nop.i 0 ;;
}
{ .mmi
	.mem.offset 0, 0
	ld8.fill r4 = [r2], 16
	.mem.offset 8, 0
	ld8.fill r5 = [r3], 16
	nop.i 0 ;;
}
{ .mmi
	.mem.offset 0, 0
	ld8.fill r6 = [r2], 16
	.mem.offset 8, 0
	ld8.fill r7 = [r3], 16
	nop.i 0 ;;
}
{ .mmi
	.mem.offset 0, 0
	ld8.fill gp = [r2], 16
	.mem.offset 8, 0
	ld8.fill sp = [r3], 16
	nop.i 0 ;;
}
// Store every frame, and move the top of the backing store down to setjmp's. The NaT bits for that place are
// still in ar.rnat if the store has not yet passed the word that collects them.
{ .mmi
	flushrs ;;
	mov r14 = ar.rsc
	dep r15 = -1, r27, 3, 6 ;;
}
{ .mmi
	mov ar.rsc = 0 ;;
	mov r18 = ar.bspstore
	nop.i 0 ;;
}
{ .mmi
	mov r19 = ar.rnat
	nop.m 0
	cmp.ltu p6, p0 = r15, r18 ;;
}
{ .mmi
	(p6) ld8 r19 = [r15] ;;
	mov ar.bspstore = r27
	nop.i 0 ;;
}
{ .mmi
	mov ar.rnat = r19 ;;
	mov ar.rsc = r14
	nop.i 0 ;;
}
{ .mmi
	mov ar.unat = r16
	invala
	mov pr = r29, -1 ;;
}
{ .mib
	nop.m 0
	nop.i 0
	br.ret.sptk.many b0 ;;
}
	.endp longjmp#
