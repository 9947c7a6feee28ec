# @package solver.auto
method: auto
presolve: true
