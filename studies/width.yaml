# Issue width, and what it costs.
version: 1
title: Issue width
benchmarks:
  - blas/daxpy
  - dsp/adpcm-encode
  - dsp/fir-fixed
  - hashing/crc32
  - image/sobel
  - livermore/07-equation-of-state
  - sorting/quicksort
  - text/word-count
machines: [epic]
vary:
  WIDTH: [1, 2, 4, 8]
