# @package solver.ttc
method: ttc
