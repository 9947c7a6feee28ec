# @package solver.maxsat
method: maxsat
presolve: true
