# @package _global_
# Your own instance files, below the folder that is given by folder=DIR.
defaults:
  - override /family: file
  - override /solver: [auto, compact, ttc]

name: real
seeds: ${scaled:1,3}
time_limit: ${scaled:10,60}
