"""A linear program that every efficient assignment satisfies, with room for cuts.

Its variables lie between 0 and 1: the agents' options to stay, then those to move, then each
object's vacancy, which is the empty share of the seats that can be empty. Its first rows are
equations: each agent takes one option, and each seat is taken or empty. Cuts follow, as ≤ rows.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Int32, Record, Records, new_records
from mindist_bench.search.component import Component
from mindist_bench.search.costs import moving_costs

_CUTS_PER_AGENT, _TERMS_PER_AGENT = 8, 100  # the room for cuts
_STEP = 0.5  # of the proximal method, for a typical cost of 1


class LpScalars(Record):
    agents: int
    equations: int
    rows: int
    searches: int
    work: int


class LpVariable(Record):
    value: float  # it is clipped to [0, 1] when read
    reduced_cost: float
    step: float  # the fall in its value for each unit of reduced cost


class LpRow(Record):
    first: int  # where its terms begin; they end where the next row's begin
    limit: int
    dual: float  # added to the reduced cost of each of its variables


class LpTerm(Record):
    variable: Int32
    weight: Int32


class Program(NamedTuple):
    scalars: Records[LpScalars]
    variable: Records[LpVariable]
    row: Records[LpRow]
    term: Records[LpTerm]
    cost: IntArray  # by variable
    emptiable: IntArray  # by object: the most seats that can be empty


def program_without_cuts(component: Component) -> Program:
    """Build the program at the endowment, with duals that make each cheapest move free."""
    market = component.market
    agents, options, objects = market.num_agents, market.num_options, market.num_objects
    equations, moving = agents + objects, moving_costs(market)
    option = np.concatenate([market.home, np.flatnonzero(market.is_move)])
    owner, target = market.owner[option], market.target[option]
    seated = np.flatnonzero(target != NOTHING)
    seats = np.minimum(market.capacity, np.bincount(target[seated], minlength=objects) + 1)
    emptiable = _emptiable_seats(component, seats, moving)

    weights = np.concatenate([np.ones(options + len(seated), dtype=np.int64), emptiable])
    rows = np.concatenate([owner, agents + target[seated], np.arange(agents, equations)])
    columns = np.concatenate([np.arange(options), seated, options + np.arange(objects)])
    matrix = csr_array((weights, (rows, columns)))
    matrix.eliminate_zeros()
    term = new_records(LpTerm, 2 * matrix.nnz + _TERMS_PER_AGENT * agents)
    term["variable"][: matrix.nnz], term["weight"][: matrix.nnz] = matrix.indices, matrix.data

    row = new_records(LpRow, equations + _CUTS_PER_AGENT * agents + 1)
    row["first"][: equations + 1] = matrix.indptr
    row["limit"][:agents], row["limit"][agents:equations] = 1, seats
    row["dual"][:agents] = -(market.least_costs + moving)

    cost = np.pad(market.cost[option], (0, objects))
    variable = new_records(LpVariable, len(cost))
    typical = component.typical_cost
    unit = np.where(moving > 0, np.sqrt(typical * moving), typical)
    variable["step"] = _STEP / np.concatenate([unit[owner], typical * np.maximum(emptiable, 1)])
    variable["reduced_cost"][:options] = cost[:options] + row["dual"][owner]
    variable["value"] = -variable["step"] * variable["reduced_cost"]
    variable["value"][:agents] += 1
    variable["value"][options:] = np.minimum(market.free_seats, emptiable) / emptiable.clip(min=1)

    scalars = new_records(LpScalars, 1)
    scalars["agents"], scalars["equations"], scalars["rows"] = agents, equations, equations
    return Program(scalars, variable, row, term, cost, emptiable)


def _emptiable_seats(component: Component, seats: IntArray, moving: IntArray) -> IntArray:
    """Count the seats of each object that can be empty: none, if moving its enviers is too dear."""
    market = component.market
    enviers = market.owner[market.is_gain]
    all_leaving = np.bincount(market.target[market.is_gain], moving[enviers], len(seats))
    free = seats.sum() - np.count_nonzero(market.endowment != NOTHING)
    is_too_costly = market.least_costs.sum() + all_leaving >= component.cutoff
    return np.where(is_too_costly, 0, np.minimum(seats, free))


@routine
def value_of(program: Program, variable: int) -> float:
    return min(max(program.variable[variable].value, 0.0), 1.0)


@routine
def add_cut(program: Program, variables: IntArray, size: int, limit: int) -> bool:
    """Add the cut that the first `size` variables sum to at most `limit`. False if out of room."""
    index = program.scalars[0].rows
    first = program.row[index].first
    if index + 1 == len(program.row) or first + size > len(program.term):
        return False
    for at in range(size):
        program.term[first + at].variable, program.term[first + at].weight = variables[at], 1
    program.row[index].limit, program.row[index].dual = limit, 0.0
    program.row[index + 1].first = first + size
    program.scalars[0].rows += 1
    return True


@routine
def raise_dual(program: Program, index: int, amount: float) -> None:
    program.row[index].dual += amount
    for at in range(program.row[index].first, program.row[index + 1].first):
        term = program.term[at]
        variable = program.variable[term.variable]
        variable.reduced_cost += amount * term.weight
        variable.value -= amount * term.weight * variable.step


@kernel
def drop_idle_cuts(program: Program) -> None:
    scalars, row = program.scalars[0], program.row
    kept, filled = scalars.equations, row[scalars.equations].first
    for index in range(scalars.equations, scalars.rows):
        first, end = row[index].first, row[index + 1].first
        if row[index].dual > 0:
            row[kept] = row[index]
            row[kept].first = filled
            for at in range(first, end):
                program.term[filled + at - first] = program.term[at]
            kept, filled = kept + 1, filled + end - first
        scalars.work += end - first
    scalars.rows, row[kept].first = kept, filled
