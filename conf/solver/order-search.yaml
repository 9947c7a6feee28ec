# @package solver.order-search
method: order-search
presolve: true
