# The size of the out-of-order core's window, at width 8 (Holm, figure 6.3).
version: 1
title: Window size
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
set: { WIDTH: 8 }
options:
  window 32: { core: out-of-order, window: 32, disable: [control-speculation, data-speculation] }
  window 16: { core: out-of-order, window: 16, disable: [control-speculation, data-speculation] }
  window 8: { core: out-of-order, window: 8, disable: [control-speculation, data-speculation] }
  window 4: { core: out-of-order, window: 4, disable: [control-speculation, data-speculation] }
  no renaming: { core: out-of-order, renaming: false, disable: [control-speculation, data-speculation] }
