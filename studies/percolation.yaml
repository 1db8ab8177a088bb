# Whether loads may move above branches, at each width (Holm), on the VLIW core.
version: 1
title: Restricted and general percolation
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
options:
  restricted:
    disable: [control-speculation, data-speculation]
  general:
    disable: [data-speculation]
