	.file	"side.c"
	.pred.safe_across_calls p1-p5,p16-p63
	.text
	.align 16
	.proc twice#
twice:
	.prologue
	.body
	.mib
	nop 0
	shladd r8 = r32, 1, r0
	br.ret.sptk.many b0
	.endp twice#
	.align 16
	.global peer_narrow#
	.type	peer_narrow#, @function
	.proc peer_narrow#
peer_narrow:
	.prologue
	.body
	.mib
	nop 0
	sxt1 r32 = r32
	nop 0
	.mlx
	nop 0
	movl r14 = -294967296
	;;
	.mib
	nop 0
	zxt2 r33 = r33
	nop 0
	.mii
	cmp4.ltu p6, p7 = r14, r35
	zxt1 r34 = r34
	;;
	add r33 = r33, r32
	.mmi
	(p6) addl r8 = 1, r0
	;;
	add r33 = r33, r34
	(p7) mov r8 = r0
	;;
	.mib
	nop 0
	add r8 = r33, r8
	br.ret.sptk.many b0
	.endp peer_narrow#
	.section	.rodata.cst16,"aM",@progbits,16
	.align 16
.LC9:
	data4	0
	data4	-1073741824
	data4	16386
	data4	0
	.text
	.align 16
	.global peer_many#
	.type	peer_many#, @function
	.proc peer_many#
peer_many:
	.prologue
	.mii
	.fframe 16
	adds r12 = -16, r12
	.body
	sxt4 r32 = r32
	shladd r39 = r39, 3, r0
	;;
	.mmi
	adds r14 = 40, r12
	adds r16 = 16, r12
	sxt4 r39 = r39
	;;
	.mmi
	ld1 r15 = [r14]
	nop 0
	adds r14 = 48, r12
	;;
	.mmi
	ldfd f6 = [r14]
	adds r14 = 64, r12
	sxt1 r15 = r15
	;;
	.mmi
	nop 0
	stfd [r12] = f6
	nop 0
	.mlx
	ldfe f6 = [r14]
	movl r14 = 0x4000000000000000
	;;
	.mmi
	setf.d f7 = r14
	nop 0
	shladd r14 = r34, 1, r0
	;;
	.mii
	add r34 = r14, r34
	shladd r14 = r36, 2, r0
	;;
	add r14 = r14, r36
	;;
	.mii
	nop 0
	sxt4 r14 = r14
	nop 0
	;;
	.mmi
	nop 0
	stfe [r16] = f6
	nop 0
	.mlx
	setf.sig f6 = r32
	movl r16 = 0x40800000
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f6 = f6
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f6 = f6
	;;
	.mmf
	nop 0
	nop 0
	fma.d f8 = f8, f7, f6
	.mmi
	setf.sig f6 = r34
	setf.s f7 = r16
	nop 0
	;;
	.mlx
	nop 0
	movl r16 = 0x41100000
	;;
	.mfi
	nop 0
	fcvt.xf f6 = f6
	nop 0
	.mfi
	nop 0
	fmpy.s f9 = f9, f7
	nop 0
	;;
	.mii
	setf.sig f7 = r14
	shladd r14 = r37, 1, r0
	;;
	add r14 = r14, r37
	;;
	.mmi
	nop 0
	shladd r14 = r14, 1, r0
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f6 = f6
	.mfi
	nop 0
	fnorm.d f9 = f9
	sxt4 r14 = r14
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f7 = f7
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f6 = f6, f8
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f7 = f7
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f6 = f6, f9
	;;
	.mfi
	nop 0
	fadd.d f6 = f6, f7
	nop 0
	.mlx
	setf.sig f7 = r14
	movl r14 = 0x401c000000000000
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f7 = f7
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f7 = f7
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f6 = f6, f7
	.mmi
	setf.d f7 = r14
	nop 0
	adds r14 = 32, r12
	;;
	.mii
	ldfs f8 = [r14]
	shladd r14 = r15, 2, r0
	;;
	add r14 = r14, r15
	;;
	.mmi
	shladd r14 = r14, 1, r0
	;;
	nop 0
	sxt4 r14 = r14
	;;
	.mmf
	nop 0
	nop 0
	fma.d f10 = f10, f7, f6
	.mmi
	setf.sig f6 = r39
	setf.s f7 = r16
	nop 0
	;;
	.mfi
	nop 0
	fcvt.xf f6 = f6
	nop 0
	.mfi
	nop 0
	fmpy.s f7 = f8, f7
	nop 0
	;;
	.mmi
	nop 0
	ldfd f8 = [r12]
	nop 0
	;;
	.mfi
	nop 0
	fnorm.d f6 = f6
	nop 0
	.mfi
	nop 0
	fnorm.d f7 = f7
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f6 = f6, f10
	;;
	.mfi
	nop 0
	fadd.d f6 = f6, f7
	nop 0
	.mlx
	setf.sig f7 = r14
	movl r14 = 0x4026000000000000
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f7 = f7
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f7 = f7
	;;
	.mfi
	nop 0
	fadd.d f6 = f6, f7
	nop 0
	.mlx
	setf.d f7 = r14
	movl r14 = @gprel(.LC9)
	;;
	.mmi
	nop 0
	add r14 = r1, r14
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fma.d f6 = f8, f7, f6
	.mmi
	ldfe f8 = [r14]
	nop 0
	adds r14 = 16, r12
	;;
	.mmi
	nop 0
	ldfe f7 = [r14]
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fnorm f6 = f6
	;;
	.mfi
	nop 0
	fma.d f8 = f7, f8, f6
	nop 0
	.mmb
	.restore sp
	adds r12 = 16, r12
	nop 0
	br.ret.sptk.many b0
	.endp peer_many#
	.align 16
	.global peer_small#
	.type	peer_small#, @function
	.proc peer_small#
peer_small:
	.prologue
	.mmi
	.fframe 32
	adds r12 = -32, r12
	.body
	nop 0
	extr r14 = r32, 8, 8
	;;
	.mmi
	setf.sig f7 = r14
	adds r15 = 32, r12
	extr.u r16 = r32, 16, 8
	.mmi
	mov r8 = r0
	nop 0
	add r32 = r32, r35
	;;
	.mmi
	st8 [r15] = r34
	add r33 = r33, r16
	zxt1 r32 = r32
	;;
	.mii
	nop 0
	zxt1 r33 = r33
	;;
	dep r8 = r33, r8, 0, 8
	;;
	.mfi
	nop 0
	fcvt.xf f6 = f7
	nop 0
	.mmi
	ldfd f7 = [r15]
	nop 0
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f6 = f6
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f6 = f6, f7
	;;
	.mmf
	nop 0
	nop 0
	fcvt.fx.trunc f6 = f6
	;;
	.mmi
	getf.sig r15 = f6
	;;
	nop 0
	zxt1 r14 = r15
	;;
	.mii
	nop 0
	dep r8 = r14, r8, 8, 8
	;;
	dep r8 = r32, r8, 16, 8
	.mmb
	nop 0
	.restore sp
	adds r12 = 32, r12
	br.ret.sptk.many b0
	.endp peer_small#
	.align 16
	.global peer_straddling#
	.type	peer_straddling#, @function
	.proc peer_straddling#
peer_straddling:
	.prologue
	.spill 0
	.mii
	.fframe 32
	adds r12 = -32, r12
	.body
	sxt4 r34 = r34
	sxt4 r32 = r32
	;;
	.mii
	adds r14 = 32, r12
	sxt4 r9 = r35
	sxt4 r36 = r36
	;;
	.mii
	st8 [r14] = r38, 8
	sxt4 r37 = r37
	sxt4 r8 = r33
	.mmb
	nop 0
	add r10 = r36, r39
	nop 0
	;;
	.mmi
	st8 [r14] = r39
	adds r14 = 48, r12
	add r11 = r37, r38
	;;
	.mmi
	ld8 r14 = [r14]
	;;
	add r34 = r34, r14
	adds r14 = 56, r12
	;;
	.mii
	ld8 r14 = [r14]
	add r9 = r34, r9
	;;
	add r32 = r32, r14
	;;
	.mib
	add r8 = r32, r8
	.restore sp
	adds r12 = 32, r12
	br.ret.sptk.many b0
	.endp peer_straddling#
	.align 16
	.global peer_in_memory#
	.type	peer_in_memory#, @function
	.proc peer_in_memory#
peer_in_memory:
	.prologue 12, 40
	.spill 48
	.mmi
	.save ar.pfs, r41
	alloc r41 = ar.pfs, 8, 3, 3, 0
	.fframe 64
	adds r12 = -64, r12
	.save rp, r40
	mov r40 = b0
	.mmi
	add r16 = r33, r32
	mov r42 = r1
	.body
	mov r43 = r8
	;;
	.mmi
	adds r44 = 24, r12
	adds r17 = 220, r12
	addl r45 = 200, r0
	;;
	.mmi
	mov r15 = r44
	ld4 r18 = [r17]
	nop 0
	;;
	.mmi
	st8 [r15] = r33, 8
	st4 [r44] = r16
	nop 0
	;;
	.mmi
	st8 [r15] = r34
	nop 0
	adds r15 = 40, r12
	;;
	.mmi
	st8 [r15] = r35
	nop 0
	adds r15 = 48, r12
	;;
	.mmi
	st8 [r15] = r36
	nop 0
	adds r15 = 56, r12
	;;
	.mmi
	st8 [r15] = r37
	nop 0
	adds r15 = 64, r12
	;;
	.mmi
	st8 [r15] = r38
	nop 0
	adds r15 = 72, r12
	;;
	.mmi
	st8 [r15] = r39
	nop 0
	adds r15 = 224, r12
	;;
	.mmi
	ld4 r15 = [r15]
	;;
	add r15 = r15, r18
	nop 0
	;;
	.mib
	st4 [r17] = r15
	nop 0
	br.call.sptk.many b0 = memcpy#
	;;
	.mii
	mov r1 = r42
	mov b0 = r40
	;;
	mov ar.pfs = r41
	.mmb
	nop 0
	.restore sp
	adds r12 = 64, r12
	br.ret.sptk.many b0
	.endp peer_in_memory#
	.align 16
	.global peer_homogeneous#
	.type	peer_homogeneous#, @function
	.proc peer_homogeneous#
peer_homogeneous:
	.prologue
	.mmf
	.fframe 96
	adds r12 = -96, r12
	.body
	setf.s f7 = r38
	fadd.s f8 = f12, f13
	.mmf
	nop 0
	nop 0
	mov f9 = f15
	;;
	.mmi
	adds r15 = 68, r12
	nop 0
	adds r14 = 72, r12
	;;
	.mmi
	st4 [r15] = r36
	st4 [r14] = r37
	nop 0
	;;
	.mmi
	ldfs f10 = [r15]
	ldfs f11 = [r14]
	nop 0
	;;
	.mfi
	nop 0
	fnorm.d f6 = f7
	nop 0
	.mmi
	setf.d f7 = r39
	nop 0
	nop 0
	;;
	.mfi
	nop 0
	fadd.s f12 = f6, f7
	nop 0
	.mmb
	.restore sp
	adds r12 = 96, r12
	nop 0
	br.ret.sptk.many b0
	.endp peer_homogeneous#
	.align 16
	.global peer_doubles#
	.type	peer_doubles#, @function
	.proc peer_doubles#
peer_doubles:
	.prologue
	.spill 0
	.mii
	.fframe 64
	adds r12 = -64, r12
	.body
	sxt4 r34 = r34
	sxt4 r36 = r36
	;;
	.mmb
	setf.sig f6 = r34
	setf.sig f10 = r36
	nop 0
	.mii
	adds r14 = 64, r12
	sxt4 r35 = r35
	sxt4 r32 = r32
	;;
	.mii
	stfd [r14] = f8, 8
	sxt4 r37 = r37
	sxt4 r33 = r33
	;;
	.mmi
	stfd [r14] = f9
	nop 0
	adds r14 = 80, r12
	;;
	.mmi
	nop 0
	ldfd f7 = [r14]
	nop 0
	;;
	.mfi
	nop 0
	fcvt.xf f6 = f6
	nop 0
	.mfi
	nop 0
	fcvt.xf f10 = f10
	nop 0
	;;
	.mfi
	nop 0
	fnorm.d f6 = f6
	nop 0
	.mfi
	nop 0
	fnorm.d f10 = f10
	nop 0
	;;
	.mfi
	nop 0
	fadd.d f9 = f6, f9
	nop 0
	.mmi
	setf.sig f6 = r35
	nop 0
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f6 = f6
	;;
	.mfi
	nop 0
	fnorm.d f11 = f6
	nop 0
	.mfi
	nop 0
	fadd.d f6 = f10, f8
	nop 0
	;;
	.mmi
	setf.sig f8 = r32
	setf.sig f10 = r37
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f9 = f9, f11
	;;
	.mfi
	nop 0
	fcvt.xf f8 = f8
	nop 0
	.mfi
	nop 0
	fcvt.xf f10 = f10
	nop 0
	;;
	.mfi
	nop 0
	fnorm.d f8 = f8
	nop 0
	.mfi
	nop 0
	fnorm.d f10 = f10
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f7 = f8, f7
	.mmf
	setf.sig f8 = r33
	nop 0
	fadd.d f10 = f6, f10
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f8 = f8
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f8 = f8
	;;
	.mfi
	nop 0
	fadd.d f8 = f7, f8
	nop 0
	.mmb
	.restore sp
	adds r12 = 64, r12
	nop 0
	br.ret.sptk.many b0
	.endp peer_doubles#
	.align 16
	.global peer_too_many#
	.type	peer_too_many#, @function
	.proc peer_too_many#
peer_too_many:
	.prologue 12, 32
	.spill 48
	.mmb
	.save ar.pfs, r33
	alloc r33 = ar.pfs, 0, 3, 3, 0
	.fframe 64
	adds r12 = -64, r12
	nop 0
	.mii
	mov r34 = r1
	.save rp, r32
	mov r32 = b0
	.body
	mov r35 = r8
	;;
	.mmi
	adds r15 = 24, r12
	nop 0
	addl r37 = 80, r0
	;;
	.mmi
	stfd [r15] = f9
	nop 0
	adds r15 = 32, r12
	;;
	.mmi
	stfd [r15] = f10
	nop 0
	adds r15 = 40, r12
	;;
	.mmi
	stfd [r15] = f11
	nop 0
	adds r15 = 48, r12
	;;
	.mmi
	stfd [r15] = f12
	nop 0
	adds r15 = 56, r12
	;;
	.mmi
	stfd [r15] = f13
	nop 0
	adds r15 = 64, r12
	;;
	.mmi
	stfd [r15] = f14
	nop 0
	adds r15 = 72, r12
	;;
	.mmi
	stfd [r15] = f15
	nop 0
	adds r15 = 80, r12
	;;
	.mii
	ldfd f6 = [r15]
	adds r15 = 16, r12
	;;
	mov r36 = r15
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f15 = f15, f6
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f8 = f8, f15
	;;
	.mib
	stfd [r15] = f8
	nop 0
	br.call.sptk.many b0 = memcpy#
	;;
	.mii
	mov r1 = r34
	mov b0 = r32
	;;
	mov ar.pfs = r33
	.mmb
	nop 0
	.restore sp
	adds r12 = 64, r12
	br.ret.sptk.many b0
	.endp peer_too_many#
	.align 16
	.global peer_extended#
	.type	peer_extended#, @function
	.proc peer_extended#
peer_extended:
	.prologue
	.mii
	.fframe 80
	adds r12 = -80, r12
	.body
	sxt4 r38 = r38
	sxt4 r32 = r32
	;;
	.mmi
	setf.sig f6 = r38
	adds r14 = 112, r12
	adds r15 = 96, r12
	;;
	.mmi
	ldfe f10 = [r14]
	ld1 r14 = [r15]
	nop 0
	;;
	.mii
	nop 0
	sxt1 r14 = r14
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f6 = f6
	;;
	.mfi
	nop 0
	fadd f6 = f6, f8
	nop 0
	.mmi
	setf.sig f8 = r32
	nop 0
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f8 = f8
	;;
	.mfi
	nop 0
	fadd f8 = f8, f9
	nop 0
	.mmi
	setf.sig f9 = r14
	nop 0
	nop 0
	;;
	.mfi
	nop 0
	fcvt.xf f7 = f9
	nop 0
	.mfi
	nop 0
	fadd f9 = f6, f10
	nop 0
	;;
	.mfi
	nop 0
	fadd f8 = f8, f7
	nop 0
	.mmb
	.restore sp
	adds r12 = 80, r12
	nop 0
	br.ret.sptk.many b0
	.endp peer_extended#
	.align 16
	.global peer_variadic#
	.type	peer_variadic#, @function
	.proc peer_variadic#
peer_variadic:
	.prologue
	.spill 32
	.mmi
	alloc r16 = ar.pfs, 8, 0, 0, 0
	adds r17 = 8, r12
	nop 0
	.mmi
	mov r18 = r12
	.fframe 32
	adds r12 = -32, r12
	addp4 r33 = r33, r0
	;;
	.mmi
	.save ar.unat, r2
	mov r2 = ar.unat
	.mem.offset -8, 0
	st8.spill [r17] = r39, -16
	.save ar.lc, r3
	mov r3 = ar.lc
	.mlx
	mov r15 = r12
	movl r14 = 0x4000000000000000
	;;
	.mmi
	setf.d f7 = r14
	.mem.offset 0, 0
	st8.spill [r18] = r38, -16
	mov ar.lc = r33
	;;
	.mmi
	.mem.offset 8, 0
	st8.spill [r17] = r37, -16
	.mem.offset 16, 0
	st8.spill [r18] = r36, -16
	nop 0
	;;
	.mmi
	.mem.offset 24, 0
	st8.spill [r17] = r35
	.mem.offset 32, 0
	st8.spill [r18] = r34
	.body
	nop 0
.L12:
	.mib
	nop 0
	nop 0
	br.cloop.sptk.few .L13
	;;
	.mmi
	nop 0
	mov ar.unat = r2
	mov ar.lc = r3
	.mmb
	nop 0
	.label_state 1
	.restore sp
	adds r12 = 32, r12
	br.ret.sptk.many b0
.L13:
	.body
	.copy_state 1
	.mmi
	ld4 r14 = [r15]
	;;
	setf.sig f9 = r14
	adds r14 = 31, r15
	.mmi
	adds r15 = 8, r15
	;;
	and r14 = -16, r14
	nop 0
	;;
	.mmf
	nop 0
	nop 0
	fsxt.r f6 = f9, f9
	;;
	.mmf
	nop 0
	nop 0
	fcvt.xf f6 = f6
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f6 = f6
	;;
	.mmf
	nop 0
	nop 0
	fma.d f8 = f8, f7, f6
	.mmi
	ldfd f6 = [r15]
	nop 0
	adds r15 = 40, r14
	;;
	.mmf
	nop 0
	nop 0
	fadd.d f8 = f8, f6
	.mmi
	ldfe f6 = [r14]
	nop 0
	adds r14 = 24, r14
	;;
	.mmf
	nop 0
	nop 0
	fnorm f8 = f8
	;;
	.mfi
	nop 0
	fadd.d f8 = f8, f6
	nop 0
	.mmi
	ldfd f6 = [r14]
	nop 0
	nop 0
	;;
	.mfb
	nop 0
	fadd.d f8 = f8, f6
	br .L12
	.endp peer_variadic#
	.align 16
	.global peer_pointer#
	.type	peer_pointer#, @function
	.proc peer_pointer#
peer_pointer:
	.prologue 12, 34
	.mmb
	.save ar.pfs, r35
	alloc r35 = ar.pfs, 2, 3, 1, 0
	ld8 r14 = [r32], 8
	nop 0
	.mii
	mov r36 = r1
	.save rp, r34
	mov r34 = b0
	.body
	mov r37 = r33
	;;
	.mmi
	ld8 r1 = [r32], -8
	nop 0
	mov b6 = r14
	.mmb
	shladd r33 = r33, 1, r0
	nop 0
	br.call.sptk.many b0 = b6
	;;
	.mmi
	mov r1 = r36
	cmp4.ne p6, p7 = r33, r8
	mov b0 = r34
	;;
	.mmi
	(p7) addl r8 = @ltoff(@fptr(twice#)), gp
	nop 0
	mov ar.pfs = r35
	;;
	.mmi
	nop 0
	(p7) ld8 r8 = [r8]
	nop 0
	;;
	.mib
	nop 0
	(p6) mov r8 = r0
	br.ret.sptk.many b0
	.endp peer_pointer#
	.section	.rodata.str1.8,"aMS",@progbits,1
	.align 8
.LC11:
	stringz	"%d\n"
	.align 8
.LC13:
	stringz	"%g\n"
	.align 8
.LC14:
	stringz	"%d %d %d\n"
	.align 8
.LC15:
	stringz	"%ld %ld %ld %ld\n"
	.align 8
.LC16:
	stringz	"%d %d %d %d\n"
	.align 8
.LC17:
	stringz	"%g %g %g %g %g\n"
	.align 8
.LC18:
	stringz	"%g %g %g\n"
	.align 8
.LC19:
	stringz	"%g %g\n"
	.align 8
.LC20:
	stringz	"%Lg %Lg\n"
	.section	.rodata
	.align 8
.LC2:
	data8	100
	data8	200
	data8	300
	data8	400
	.align 8
.LC6:
	data4	0
	data4	1072693248
	data4	0
	data4	1073741824
	data4	0
	data4	1074266112
	data4	0
	data4	1074790400
	data4	0
	data4	1075052544
	data4	0
	data4	1075314688
	data4	0
	data4	1075576832
	data4	0
	data4	1075838976
	data4	0
	data4	1075970048
	data4	0
	data4	1076101120
	.align 16
.LC7:
	data4	0
	data4	-1610612736
	data4	16384
	data4	0
	data4	0
	data4	-536870912
	data4	16384
	data4	0
	.align 16
.LC8:
	data1	5
	.skip	15
	data4	0
	data4	-805306368
	data4	16385
	data4	0
	.section	.rodata.cst16
	.align 16
.LC12:
	data4	0
	data4	-939524096
	data4	16386
	data4	0
	.align 16
.LC21:
	data4	0
	data4	-1073741824
	data4	16384
	data4	0
	.align 16
.LC22:
	data4	0
	data4	-1073741824
	data4	16385
	data4	0
	.text
	.align 16
	.global peer_exercise#
	.type	peer_exercise#, @function
	.proc peer_exercise#
peer_exercise:
	.prologue 12, 43
	.mmb
	.save ar.pfs, r44
	alloc r44 = ar.pfs, 0, 14, 8, 0
	mov r16 = r12
	nop 0
	.mii
	.fframe 928
	adds r12 = -928, r12
	.save rp, r43
	mov r43 = b0
	mov r45 = r1
	;;
	.mlx
	adds r14 = 836, r12
	movl r15 = 305419904
	.mlx
	.save.f 0x1
	stf.spill [r16] = f2
	.body
	movl r49 = -194967296
	;;
	.mmi
	st4.rel [r14] = r15
	adds r40 = 32, r12
	adds r32 = 16, r12
	.mmi
	adds r33 = 24, r12
	adds r41 = 48, r12
	adds r37 = 228, r12
	;;
	.mmi
	ld4.acq r46 = [r14]
	adds r34 = 232, r12
	adds r38 = 372, r12
	.mmi
	addl r39 = 4, r0
	ld4.acq r47 = [r14]
	adds r42 = 456, r12
	;;
	.mmi
	ld4.acq r14 = [r14]
	;;
	cmp4.ne p6, p7 = 0, r14
	nop 0
	;;
	.mmi
	nop 0
	(p6) addl r48 = 1, r0
	nop 0
	;;
	.mib
	(p7) mov r48 = r0
	nop 0
	br.call.sptk.many b0 = own_narrow#
	;;
	.mmi
	mov r1 = r45
	nop 0
	mov r47 = r8
	;;
	.mlx
	nop 0
	movl r35 = @gprel(.LC11)
	;;
	.mmi
	nop 0
	add r35 = r1, r35
	nop 0
	;;
	.mib
	mov r46 = r35
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mlx
	mov r1 = r45
	movl r15 = 0x41180000
	.mmi
	addl r53 = 8, r0
	addl r51 = 6, r0
	addl r50 = 5, r0
	;;
	.mlx
	nop 0
	movl r14 = @gprel(.LC12)
	.mlx
	st4 [r32] = r15
	movl r15 = 0x40900000
	;;
	.mmi
	add r14 = r1, r14
	setf.s f9 = r15
	addl r48 = 3, r0
	.mmi
	nop 0
	addl r46 = 1, r0
	nop 0
	;;
	.mlx
	ldfe f6 = [r14]
	movl r14 = 0x4027000000000000
	;;
	.mmi
	st8 [r40] = r14
	nop 0
	addl r14 = 10, r0
	;;
	.mlx
	st1 [r33] = r14
	movl r14 = 0x401e000000000000
	;;
	.mlx
	setf.d f10 = r14
	movl r14 = 0x4004000000000000
	;;
	.mmi
	nop 0
	setf.d f8 = r14
	nop 0
	;;
	.mib
	stfe [r41] = f6
	nop 0
	br.call.sptk.many b0 = own_many#
	;;
	.mmi
	mov r1 = r45
	getf.d r47 = f8
	nop 0
	;;
	.mlx
	nop 0
	movl r36 = @gprel(.LC13)
	;;
	.mmi
	nop 0
	add r36 = r1, r36
	nop 0
	;;
	.mib
	mov r46 = r36
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mmi
	adds r14 = 840, r12
	addl r15 = 1, r0
	nop 0
	.mmi
	addl r16 = 2, r0
	addl r17 = 30, r0
	mov r1 = r45
	;;
	.mmi
	nop 0
	st1 [r14] = r15
	adds r15 = 841, r12
	.mlx
	nop 0
	movl r48 = 4626322717216342016
	;;
	.mmi
	st1 [r15] = r16
	adds r15 = 842, r12
	addl r16 = 3, r0
	;;
	.mmi
	st1 [r15] = r16
	adds r16 = 752, r12
	addl r15 = 10, r0
	;;
	.mmi
	nop 0
	st4 [r16] = r15
	adds r15 = 768, r12
	.mmi
	nop 0
	ld8 r46 = [r14]
	nop 0
	;;
	.mmi
	st2 [r15] = r17
	ld8 r47 = [r16]
	nop 0
	;;
	.mib
	ld8 r49 = [r15]
	nop 0
	br.call.sptk.many b0 = own_small#
	;;
	.mii
	mov r1 = r45
	extr r49 = r8, 16, 8
	sxt1 r47 = r8
	;;
	.mib
	nop 0
	extr r48 = r8, 8, 8
	nop 0
	.mlx
	nop 0
	movl r46 = @gprel(.LC14)
	;;
	.mib
	add r46 = r1, r46
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mmi
	mov r1 = r45
	adds r14 = 536, r12
	addl r48 = 32, r0
	;;
	.mlx
	nop 0
	movl r47 = @gprel(.LC2)
	.mmi
	nop 0
	mov r46 = r14
	nop 0
	;;
	.mib
	add r47 = r1, r47
	nop 0
	br.call.sptk.many b0 = memcpy#
	;;
	.mmi
	adds r15 = 552, r12
	adds r14 = 544, r12
	addl r51 = 6, r0
	.mmi
	mov r1 = r45
	addl r50 = 5, r0
	addl r49 = 4, r0
	;;
	.mmi
	ld8 r15 = [r15]
	addl r48 = 3, r0
	addl r47 = 2, r0
	.mmi
	addl r46 = 1, r0
	ld8 r53 = [r14]
	nop 0
	;;
	.mmi
	st8 [r32] = r15
	nop 0
	adds r15 = 560, r12
	;;
	.mmi
	ld8 r15 = [r15]
	ld8.a r52 = [r8]
	nop 0
	;;
	.mmi
	nop 0
	st8 [r33] = r15
	nop 0
	;;
	.mib
	ld8.c.clr r52 = [r8]
	nop 0
	br.call.sptk.many b0 = own_straddling#
	;;
	.mmi
	mov r1 = r45
	mov r48 = r9
	nop 0
	.mmi
	mov r49 = r10
	mov r50 = r11
	mov r47 = r8
	;;
	.mlx
	nop 0
	movl r46 = @gprel(.LC15)
	;;
	.mib
	add r46 = r1, r46
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mmi
	mov r1 = r45
	adds r46 = 180, r12
	nop 0
	.mmb
	addl r48 = 192, r0
	mov r47 = r0
	br.call.sptk.many b0 = memset#
	;;
	.mmi
	adds r15 = 176, r12
	addl r14 = 1, r0
	mov r1 = r45
	.mmi
	st4 [r38] = r39
	mov r47 = r34
	mov r46 = r32
	;;
	.mmi
	st4 [r15] = r14
	addl r14 = 2, r0
	addl r15 = 20, r0
	.mmi
	addl r48 = 144, r0
	;;
	st4 [r37] = r14
	addl r14 = 3, r0
	;;
	.mmi
	st4 [r34] = r14
	nop 0
	adds r14 = 160, r12
	;;
	.mib
	st4 [r14] = r15
	nop 0
	br.call.sptk.many b0 = memcpy#
	;;
	.mmi
	adds r14 = 176, r12
	mov r1 = r45
	adds r8 = 176, r12
	.mmi
	addl r46 = 10, r0
	;;
	ld8 r47 = [r14]
	adds r14 = 184, r12
	;;
	.mmi
	ld8 r48 = [r14]
	nop 0
	adds r14 = 192, r12
	;;
	.mmi
	ld8 r49 = [r14]
	nop 0
	adds r14 = 200, r12
	;;
	.mmi
	ld8 r50 = [r14]
	nop 0
	adds r14 = 208, r12
	;;
	.mmi
	ld8 r51 = [r14]
	nop 0
	adds r14 = 216, r12
	;;
	.mmi
	ld8 r52 = [r14]
	nop 0
	adds r14 = 224, r12
	;;
	.mib
	ld8 r53 = [r14]
	nop 0
	br.call.sptk.many b0 = own_in_memory#
	;;
	.mmi
	nop 0
	mov r1 = r45
	adds r15 = 176, r12
	.mmi
	ld4 r49 = [r34]
	ld4 r48 = [r37]
	adds r34 = 728, r12
	;;
	.mlx
	nop 0
	movl r46 = @gprel(.LC16)
	.mmi
	ld4 r47 = [r15]
	ld4 r50 = [r38]
	adds r37 = 736, r12
	;;
	.mib
	add r46 = r1, r46
	adds r38 = 744, r12
	br.call.sptk.many b0 = printf#
	;;
	.mlx
	nop 0
	movl r14 = 0x40c00000
	.mlx
	mov r1 = r45
	movl r15 = 0x40e00000
	;;
	.mlx
	setf.s f13 = r14
	movl r14 = 0x41000000
	.mlx
	setf.s f14 = r15
	movl r15 = 0x40000000
	;;
	.mlx
	setf.s f15 = r14
	movl r14 = 0x40400000
	.mlx
	setf.s f9 = r15
	movl r15 = 0x40800000
	;;
	.mlx
	setf.s f10 = r14
	movl r14 = 0x40a00000
	.mmf
	setf.s f11 = r15
	nop 0
	mov f8 = f1
	;;
	.mlx
	setf.s f12 = r14
	movl r53 = 0x4028000000000000
	.mlx
	nop 0
	movl r52 = 0x41300000
	;;
	.mlx
	nop 0
	movl r50 = 1091567616
	.mlx
	nop 0
	movl r51 = 1092616192
	;;
	.mib
	nop 0
	nop 0
	br.call.sptk.many b0 = own_homogeneous#
	;;
	.mmf
	nop 0
	nop 0
	fnorm.d f9 = f9
	.mfi
	nop 0
	fnorm.d f8 = f8
	mov r1 = r45
	;;
	.mfi
	nop 0
	fnorm.d f10 = f10
	nop 0
	.mfi
	nop 0
	fnorm.d f11 = f11
	nop 0
	;;
	.mfi
	nop 0
	fnorm.d f12 = f12
	nop 0
	.mlx
	nop 0
	movl r46 = @gprel(.LC17)
	;;
	.mmi
	add r46 = r1, r46
	;;
	getf.d r48 = f9
	nop 0
	;;
	.mmi
	getf.d r50 = f11
	;;
	getf.d r51 = f12
	nop 0
	;;
	.mmi
	nop 0
	getf.d r49 = f10
	nop 0
	;;
	.mib
	getf.d r47 = f8
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mlx
	addl r50 = 5, r0
	movl r15 = 0x3fe0000000000000
	.mlx
	mov r1 = r45
	movl r14 = 4593671619917905920
	;;
	.mmi
	setf.d f8 = r15
	st8 [r32] = r14
	addl r51 = 6, r0
	.mlx
	addl r48 = 3, r0
	movl r14 = 0x3fd0000000000000
	;;
	.mmi
	setf.d f9 = r14
	setf.d f2 = r15
	addl r49 = 4, r0
	.mmi
	nop 0
	addl r46 = 1, r0
	nop 0
	;;
	.mib
	addl r47 = 2, r0
	nop 0
	br.call.sptk.many b0 = own_doubles#
	;;
	.mmi
	nop 0
	mov r1 = r45
	nop 0
	.mmi
	getf.d r49 = f10
	stfd [r38] = f10
	nop 0
	;;
	.mlx
	nop 0
	movl r46 = @gprel(.LC18)
	;;
	.mmi
	add r46 = r1, r46
	;;
	getf.d r47 = f8
	nop 0
	.mmi
	stfd [r34] = f8
	;;
	getf.d r48 = f9
	nop 0
	.mmb
	stfd [r37] = f9
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mii
	mov r1 = r45
	adds r14 = 376, r12
	;;
	mov r46 = r14
	;;
	.mlx
	nop 0
	movl r47 = @gprel(.LC6)
	;;
	.mib
	add r47 = r1, r47
	addl r48 = 80, r0
	br.call.sptk.many b0 = memcpy#
	;;
	.mmi
	mov r14 = r8
	adds r15 = 440, r12
	mov r1 = r45
	.mmi
	mov r8 = r42
	;;
	ldfd.a f8 = [r14]
	nop 0
	.mmi
	ld8 r15 = [r15]
	;;
	st8 [r32] = r15
	adds r15 = 448, r12
	;;
	.mmi
	nop 0
	ld8 r15 = [r15]
	nop 0
	;;
	.mmi
	st8 [r33] = r15
	;;
	ldfd.c.clr f8 = [r14]
	adds r14 = 384, r12
	;;
	.mmi
	ldfd f9 = [r14]
	nop 0
	adds r14 = 392, r12
	;;
	.mmi
	ldfd f10 = [r14]
	nop 0
	adds r14 = 400, r12
	;;
	.mmi
	ldfd f11 = [r14]
	nop 0
	adds r14 = 408, r12
	;;
	.mmi
	ldfd f12 = [r14]
	nop 0
	adds r14 = 416, r12
	;;
	.mmi
	ldfd f13 = [r14]
	nop 0
	adds r14 = 424, r12
	;;
	.mmi
	ldfd f14 = [r14]
	nop 0
	adds r14 = 432, r12
	;;
	.mib
	ldfd f15 = [r14]
	nop 0
	br.call.sptk.many b0 = own_too_many#
	;;
	.mmi
	mov r1 = r45
	nop 0
	adds r14 = 528, r12
	.mmi
	ld8 r47 = [r42]
	nop 0
	adds r42 = 640, r12
	;;
	.mlx
	nop 0
	movl r46 = @gprel(.LC19)
	.mmi
	ld8 r48 = [r14]
	;;
	add r46 = r1, r46
	nop 0
	;;
	.mib
	nop 0
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mmi
	mov r1 = r45
	mov r46 = r42
	addl r48 = 32, r0
	;;
	.mlx
	nop 0
	movl r47 = @gprel(.LC7)
	;;
	.mib
	add r47 = r1, r47
	nop 0
	br.call.sptk.many b0 = memcpy#
	;;
	.mmi
	mov r1 = r45
	adds r46 = 608, r12
	addl r48 = 32, r0
	;;
	.mlx
	nop 0
	movl r47 = @gprel(.LC8)
	;;
	.mib
	add r47 = r1, r47
	nop 0
	br.call.sptk.many b0 = memcpy#
	;;
	.mmi
	adds r14 = 656, r12
	ldfe f8 = [r42]
	adds r15 = 896, r12
	.mmi
	adds r47 = 608, r12
	mov r1 = r45
	addl r48 = 32, r0
	;;
	.mmi
	ldfe f9 = [r14]
	adds r14 = 912, r12
	mov r46 = r32
	;;
	.mmi
	nop 0
	stf.spill [r15] = f8
	nop 0
	;;
	.mib
	stf.spill [r14] = f9
	nop 0
	br.call.sptk.many b0 = memcpy#
	;;
	.mmi
	adds r14 = 912, r12
	adds r15 = 896, r12
	addl r52 = 4, r0
	.mii
	mov r1 = r45
	addl r46 = 1, r0
	;;
	nop 0
	.mmb
	ldf.fill f9 = [r14]
	ldf.fill f8 = [r15]
	br.call.sptk.many b0 = own_extended#
	;;
	.mmi
	adds r14 = 848, r12
	nop 0
	mov r1 = r45
	;;
	.mlx
	nop 0
	movl r46 = @gprel(.LC20)
	;;
	.mmi
	nop 0
	add r46 = r1, r46
	nop 0
	;;
	.mmi
	stfe [r14] = f9
	;;
	ld8 r50 = [r14]
	adds r14 = 856, r12
	;;
	.mmi
	ld8 r51 = [r14]
	nop 0
	adds r14 = 864, r12
	;;
	.mmi
	stfe [r14] = f8
	;;
	ld8 r48 = [r14]
	adds r14 = 872, r12
	;;
	.mib
	ld8 r49 = [r14]
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mmi
	adds r46 = 64, r12
	mov r1 = r45
	nop 0
	.mmb
	mov r47 = r34
	addl r48 = 24, r0
	br.call.sptk.many b0 = memcpy#
	;;
	.mmi
	mov r1 = r45
	addl r47 = 2, r0
	addl r51 = 16384, r0
	.mlx
	addl r48 = 1, r0
	movl r50 = -4611686018427387904
	;;
	.mlx
	nop 0
	movl r14 = @gprel(.LC22)
	.mlx
	nop 0
	movl r49 = 0x4000000000000000
	;;
	.mmf
	add r14 = r1, r14
	nop 0
	mov f8 = f2
	;;
	.mlx
	ldfe f6 = [r14]
	movl r14 = 0x4014000000000000
	;;
	.mmi
	stfe [r41] = f6
	st8 [r40] = r14
	nop 0
	;;
	.mmi
	ld8.a r14 = [r38]
	st4 [r33] = r39
	nop 0
	;;
	.mmi
	ld8.c.clr r14 = [r38]
	ld8.a r52 = [r34]
	nop 0
	;;
	.mlx
	st8 [r32] = r14
	movl r14 = @gprel(.LC21)
	;;
	.mmi
	add r14 = r1, r14
	ld8.c.clr r52 = [r34]
	nop 0
	.mmi
	ld8 r53 = [r37]
	;;
	ldfe f6 = [r14]
	adds r14 = 880, r12
	;;
	.mib
	stfe [r14] = f6
	nop 0
	br.call.sptk.many b0 = own_variadic#
	;;
	.mmi
	getf.d r47 = f8
	nop 0
	mov r1 = r45
	.mmb
	mov r46 = r36
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mmi
	mov r1 = r45
	;;
	addl r46 = @ltoff(@fptr(twice#)), gp
	nop 0
	;;
	.mmi
	nop 0
	ld8 r46 = [r46]
	nop 0
	;;
	.mib
	addl r47 = 4, r0
	nop 0
	br.call.sptk.many b0 = own_pointer#
	;;
	.mii
	ld8 r14 = [r8], 8
	addl r46 = 21, r0
	;;
	mov b6 = r14
	.mmb
	ld8 r1 = [r8]
	nop 0
	br.call.sptk.many b0 = b6
	;;
	.mmi
	mov r1 = r45
	nop 0
	mov r47 = r8
	.mmb
	mov r46 = r35
	nop 0
	br.call.sptk.many b0 = printf#
	;;
	.mmi
	mov r1 = r45
	adds r17 = 928, r12
	mov b0 = r43
	;;
	.mmi
	nop 0
	ldf.fill f2 = [r17]
	mov ar.pfs = r44
	.mmb
	nop 0
	.restore sp
	adds r12 = 928, r12
	br.ret.sptk.many b0
	.endp peer_exercise#
