# @package _global_
# The default method on every instance of the library.
defaults:
  - override /family: library
  - override /solver: auto

name: whole-library
seeds: [1]
time_limit: 30
