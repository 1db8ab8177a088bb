# Long operations that stall the machine for one cycle, two, or their whole latency (Maze, section 6.6).
version: 1
title: Pipelining of the units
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
  LONGEST_STALL: [1, 2, 16]
