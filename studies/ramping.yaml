# The floating units' clocks: always on, ramped in two ways, and gated at once (Liao and He).
version: 1
title: Clock ramping
# Floating programs with integer work between their operations.
benchmarks:
  - blas/lu-pivot
  - dsp/fft
  - dsp/iir-biquad
  - livermore/13-particle-in-cell-2d
  - livermore/16-monte-carlo-search
  - livermore/22-planckian
  - sparse/conjugate-gradient
  - sparse/merge-dot
machines: [epic]
options:
  always-on: { ramping: always-on }
  prescan: { ramping: prescan }
  compiler: { ramping: compiler }
  gated: { ramping: gated }
