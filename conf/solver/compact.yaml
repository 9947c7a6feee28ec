# @package solver.compact
method: compact
backend: ${backend}
warm_start: false
