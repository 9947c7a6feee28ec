# @package _global_
# The two reductions, on random graphs.
defaults:
  - override /family: [cover, binary-cover]
  - override /solver: [compact, auto]

name: hardness
seeds: [520001, 520002, 520003, 520004, 520005]
time_limit: 60
family:
  cover:
    vertices: [20, 50, 100, 200]
  binary-cover:
    vertices: [4, 8, 16, 32]
