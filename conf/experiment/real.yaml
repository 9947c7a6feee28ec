# @package _global_
# Your own files: python -m mindist_bench +experiment=real folder=DIR
defaults:
  - override /family: file
  - override /solver: [auto, compact, ttc]

name: real
seeds: ${scaled:1,3}
time_limit: ${scaled:10,60}
