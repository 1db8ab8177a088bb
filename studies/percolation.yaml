# Whether loads may move above branches, on each core at each width (Holm, figure 6.1).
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
  vliw restricted: { core: vliw, disable: [control-speculation, data-speculation] }
  vliw general: { core: vliw, disable: [speculation-checks, data-speculation] }
  in-order restricted: { core: in-order, disable: [control-speculation, data-speculation] }
  in-order general: { core: in-order, disable: [speculation-checks, data-speculation] }
  out-of-order restricted: { core: out-of-order, disable: [control-speculation, data-speculation] }
  out-of-order general: { core: out-of-order, disable: [speculation-checks, data-speculation] }
