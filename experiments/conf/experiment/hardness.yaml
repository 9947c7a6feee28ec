# @package _global_
# Each reduction beside a random family with as many agents and lists about as long.
defaults:
  - override /family: [cover, short, binary-cover, binary]
  - override /solver: [compact, auto]

name: hardness
seeds: 3
time_limit: 5
family:
  cover:
    vertices: [10, 20, 40, 80, 160]
  short:
    agents: [30, 60, 120, 240, 480]
  binary-cover:
    vertices: [3, 4, 8, 16]
  binary:
    agents: [102, 168, 400, 920]
