# Kernel-only code against prologues, epilogues and unrolled kernels (Merten and Hwu).
version: 1
title: Code schemas for pipelined loops
benchmarks:
  - blas/daxpy
  - dsp/adpcm-encode
  - dsp/fir-fixed
  - hashing/crc32
  - image/sobel
  - livermore/07-equation-of-state
  - sorting/quicksort
  - text/word-count
machines: [epic, machines/no-rotation.mdes]
