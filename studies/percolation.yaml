# Whether loads may move above branches, at each width (Holm), on the VLIW core.
version: 1
title: Restricted and general percolation
# Programs with many branches, as his were.
benchmarks:
  - pointers/hash-chains
  - pointers/list-sum
  - pointers/tree-search
  - sorting/insertion-sort
  - sorting/linear-search
  - text/string-compare
  - text/string-length
  - text/substring-search
machines: [epic]
vary:
  WIDTH: [1, 2, 4, 8]
options:
  restricted:
    disable: [control-speculation, data-speculation]
  general:
    disable: [data-speculation]
