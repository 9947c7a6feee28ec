"""Matching the movers to objects that suit the order of the stayers.

An agent can take an object only when all that it prefers are gone. So each object has an earliest
time, which its holder's list sets, and a latest one, which the stayers who envy it set, directly or
through movers. They are the two passes of the critical path method, and one search finds both.

A mover whose times conflict loses its object, and gets another along an augmenting path. The path
changes the times, so the two searches alternate until every mover keeps its object.
"""

from mindist_bench.search.compiling.kernels import routine, signed
from mindist_bench.search.stayer_order.state import NONE, OrderState

_UNSEEN, _ON_STACK = 2**30, 2**30 + 1
"""Marks in `earliest`. They exceed every time, so that one comparison finds all special cases."""


@routine
def find_times(state: OrderState) -> None:
    """Set `earliest` and `latest`, unmatch the movers who are late, and carry out cycles."""
    n, current, earliest = state.scalars[0], state.current, state.earliest
    for obj in range(len(current)):
        earliest[obj], state.latest[obj] = current[obj].position or _UNSEEN, NONE
    earliest[len(current)] = n.stayers
    for time in range(n.stayers):
        own = state.agents[current[time].stayer]
        n.work += (own.end - own.first) // 4
        for option in range(own.first, own.end):
            if earliest[state.target[option]] == _UNSEEN:
                _follow_envy(state, state.target[option], time)
    for obj in range(len(current)):
        if earliest[obj] == _UNSEEN:
            _follow_envy(state, obj, n.stayers)
    n.work += 6 * len(current)


@routine
def _follow_envy(state: OrderState, root: int, time: int) -> None:
    """Search depth first through the objects that must be gone at `time` for the root to be."""
    current, earliest, target = state.current, state.earliest, state.target
    depth = 0
    _push(state, depth, root, time)
    while depth >= 0:
        frame = state.stack[depth]
        holder = frame.agent
        if holder == NONE:
            earliest[frame.obj], depth = 0, depth - 1
            continue
        option, chosen, ready = signed(frame.option), current[holder].chosen, frame.earliest
        while option < chosen and earliest[target[option]] <= time:
            ready, option = max(ready, earliest[target[option]]), option + 1
        state.scalars[0].work += (option - frame.option) // 4
        frame.option, frame.earliest = option, ready
        if option == chosen:
            earliest[frame.obj], depth = ready, depth - 1
        elif earliest[target[option]] == _UNSEEN:
            depth += 1
            _push(state, depth, target[option], time)
        elif earliest[target[option]] == _ON_STACK:
            depth = _trade_along_cycle(state, depth, target[option])
        else:
            current[holder].chosen = current[frame.obj].holder = frame.agent = NONE


@routine
def _push(state: OrderState, depth: int, obj: int, time: int) -> None:
    frame, holder = state.stack[depth], state.current[obj].holder
    state.earliest[obj], state.latest[obj] = _ON_STACK, time
    frame.obj, frame.agent = obj, holder
    frame.option, frame.earliest = state.agents[max(0, holder)].first, 0


@routine
def _trade_along_cycle(state: OrderState, depth: int, first: int) -> int:
    """Give each holder on the stack, from that of `first` up, what it envies. Return the depth."""
    while True:
        frame, depth = state.stack[depth], depth - 1
        taken = state.target[frame.option]
        state.current[frame.agent].chosen, state.current[taken].holder = frame.option, frame.agent
        state.earliest[taken] = frame.earliest
        if frame.obj == first:
            return depth


@routine
def augment(state: OrderState, agent: int) -> int:
    """Match the agent by a shortest augmenting path, and return 0.

    If there is none, return how many agents the search has reached. They are then in `queue`.
    """
    n, current, target, unreached = state.scalars[0], state.current, state.target, state.unreached
    for time in range(n.stayers + 2):
        state.unreached_at[time] = 0
    for obj in range(len(current)):
        unreached[obj] = state.latest[obj]
        state.unreached_at[unreached[obj] + 1] += 1
    n.work += len(current) // 2
    state.queue[0], scanned, reached, last = agent, 0, 1, n.stayers
    while scanned < reached:
        mover, scanned, ready = state.queue[scanned], scanned + 1, 0
        while last >= 0 and state.unreached_at[last + 1] == 0:
            last -= 1
        own = state.agents[mover]
        option = signed(own.first)
        while option < own.end and ready <= last:
            obj = target[option]
            if ready <= unreached[obj]:
                state.reached_by[obj].agent, state.reached_by[obj].option = mover, option
                if current[obj].holder == NONE:
                    _shift_along_path(state, obj)
                    return 0
                state.unreached_at[unreached[obj] + 1] -= 1
                unreached[obj] = NONE
                state.queue[reached], reached = current[obj].holder, reached + 1
            ready, option = max(ready, state.earliest[obj]), option + 1
        n.work += 10 + (option - own.first) // 3
    return reached


@routine
def _shift_along_path(state: OrderState, obj: int) -> None:
    current = state.current
    while obj != NONE:
        arc = state.reached_by[obj]
        mover = current[arc.agent]
        left = NONE if mover.chosen == NONE else state.target[mover.chosen]
        mover.chosen, current[obj].holder = arc.option, arc.agent
        obj = left
