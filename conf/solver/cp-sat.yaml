# @package solver.cp-sat
method: cp-sat
# Whether it searches by cores. false gives better allocations where no proof is in reach.
cores: true
