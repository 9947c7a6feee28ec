# @package solver.lazy-warm
method: lazy
backend: scip
presolve: true
warm_start: local-search
