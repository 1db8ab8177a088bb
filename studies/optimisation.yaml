# What scheduling and local clean-up give a machine of one slot (Maze, section 6.4).
version: 1
title: Back-end optimisations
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
options:
  all passes: {}
  no clean-up:
    disable: [simplify, hoist, forward-copies]
  no early scheduling:
    disable: [pipeline, schedule, superblock]
  neither:
    disable: [simplify, hoist, forward-copies, pipeline, schedule, superblock]
