# @package solver.local-search
method: local-search
presolve: true
