# In-order, SIMD, clustered and unclustered machines (Maze, figure 6-1).
version: 1
title: Machine organisations
benchmarks:
  - blas/daxpy
  - dsp/adpcm-encode
  - dsp/fir-fixed
  - hashing/crc32
  - image/sobel
  - livermore/07-equation-of-state
  - sorting/quicksort
  - text/word-count
machines:
  - machines/single-issue.mdes
  - machines/simd.mdes
  - machines/simd-vliw.mdes
  - machines/clustered.mdes
  - machines/unclustered.mdes
