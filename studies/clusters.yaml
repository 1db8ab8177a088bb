# More and more clusters of three units (Maze, figure 6-2).
version: 1
title: Number of clusters
benchmarks:
  - blas/daxpy
  - dsp/adpcm-encode
  - dsp/fir-fixed
  - hashing/crc32
  - image/sobel
  - livermore/07-equation-of-state
  - sorting/quicksort
  - text/word-count
machines: [machines/units.mdes]
vary:
  CLUSTERS: [1, 2, 4, 8]
