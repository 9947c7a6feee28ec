# @package solver.object-proposing
method: object-proposing
