# @package _global_
# The two reductions, on graphs with a planted cover, whose optimum is known at any size.
defaults:
  - override /family: null
  - override /solver: [compact, auto]

name: hardness
seeds: [520001, 520002, 520003]
time_limit: 30
skip_after_failure: false
family:
  theorem-1:
    name: planted-cover
    vertices: [100, 400, 1600, 6400]
  theorem-2:
    name: planted-cover
    theorem: 2
    vertices: [24, 48, 96]
