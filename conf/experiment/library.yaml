# @package _global_
# Any solver on the instance library, against the best known costs. With folder=DIR, the real
# markets that it holds are added. Others: family.library.instances=[open,binary-*]
defaults:
  - override /family: library
  - override /solver: [auto, local-search, ttc]

name: library
seeds: ${scaled:1,3}
time_limit: ${scaled:5,60}
family:
  library:
    instances: ${scaled:[complete-100-a,complete-300-a,short3-60-a,short3-1000-a,binary-120-a,binary-3000-a,complete-200-on-10-a,complete-1000-on-50-a,estate-60-a,estate-2000-a,cover3-v150-a,cover8-v200-a,markets],all}
