# @package solver.uwrmaxsat
method: uwrmaxsat
# false gives better plans where no proof is in reach
cores: true
