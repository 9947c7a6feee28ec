# @package _global_
# The rivals on every library instance with a known optimum, and on the open ones of up to 150 agents.
defaults:
  - override /family: library
  - override /solver: [cp-sat, uwrmaxsat, clingo, auto]

name: library-rivals
seeds: 1
time_limit: 20
family:
  library:
    instances:
      [easy, hard, complete-120-a, complete-150-a, short3-100-a, short5-60-a, short10-60-a,
       binary-150-a, plane-80-a, ties-80-a, costs-80-a, vacant-80-a, newcomers-100-a, estate-60-a,
       estate-100-a]
