# Slow loads, with many registers and with few (Maze, section 6.5).
version: 1
title: Memory latency
benchmarks:
  - blas/daxpy
  - dsp/adpcm-encode
  - dsp/fir-fixed
  - hashing/crc32
  - image/sobel
  - livermore/07-equation-of-state
  - sorting/quicksort
  - text/word-count
machines: [machines/in-order.mdes]
vary:
  REGISTERS: [32, 12]
  LOAD_LATENCY: [3, 10]
