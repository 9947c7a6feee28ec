# @package solver.uwrmaxsat
method: uwrmaxsat
# Whether it searches by cores. false gives better allocations where no proof is in reach.
cores: true
