# @package _global_
# Plans and bounds on the real markets and graphs that are not easy, and on large random markets.
defaults:
  - override /family: library
  - override /solver: auto

name: markets
seeds: 3
time_limit: 60
family:
  library:
    instances:
      [ask*, xmas*, romania*, wpi-2019*, cover-power*, cover-frb*, short3-1000-a, binary-3000-a,
       complete-1000-on-50-a, short3-10000-on-1000-a]
