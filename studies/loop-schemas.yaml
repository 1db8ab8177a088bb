# Kernel-only code (1), modulo schedule buffers (2) and modulo variable expansion (0) (Merten and Hwu).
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
machines: [c6x-msb]
vary:
  SCHEMA: [1, 2, 0]
