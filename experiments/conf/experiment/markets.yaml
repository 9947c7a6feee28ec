# @package _global_
# Allocations and bounds on the real markets that take more than a moment.
defaults:
  - override /family: library
  - override /solver: [auto, cp-sat]

name: markets
seeds: 3
time_limit: 60
family:
  library:
    instances: [ask, xmas, romania, mathandel-30, wpi-2019]
solver:
  cp-sat:
    cores: false  # the setting that gives its best allocations
