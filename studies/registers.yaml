# Register files on a machine of one slot (Maze, section 6.3).
version: 1
title: Register file size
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
  REGISTERS: [32, 12, 16, 24, 64, 128]
