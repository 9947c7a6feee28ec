# @package _global_
# How far each approach goes: the three integer programs on the open-source backends, whose
# results may be published, beside the best rival and the default method.
defaults:
  - override /family: [binary, short, complete]
  - override /solver: [paper, compact, lazy, cp-sat, auto, lazy-warm]

name: reach
seeds: [520001, 520002, 520003, 520004, 520005]
time_limit: 30
backend: [cbc, highs, scip]
family:
  binary:
    agents: [30, 45, 60, 90, 120, 150]
  short:
    agents: [20, 30, 45, 60, 70, 90]
  complete:
    agents: [10, 15, 22, 32, 48, 70, 100, 140, 200]
