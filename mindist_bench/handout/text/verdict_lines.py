"""The check's verdict as lines of text, with the proof or the fault."""

from collections.abc import Iterator

from mindist_bench.formats.names import count_of
from mindist_bench.handout.text.plan_lines import move_lines
from mindist_bench.handout.wording import STABILITY, labeller
from mindist_bench.problem.check import Verdict
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.moves import Move

_PRICE_RULE = "at these prices, free seats cost 0 and whatever an agent prefers is dearer"
_MOST_PRICES = 40


def verdict_lines(instance: Instance, verdict: Verdict) -> Iterator[str]:
    if verdict.improvement:
        kind, label = verdict.fault, labeller(instance)
        yield f"FAILED: not efficient. This improving {kind} helps someone and hurts nobody:"
        # The check lists a chain from its far end, but the free seat is taken first.
        moves = reversed(verdict.improvement)
        yield from move_lines([Move(label(agent), left, label(to)) for agent, left, to in moves])
    elif not verdict or verdict.distance is None:
        yield f"FAILED: {verdict.message}"
    else:
        cost = "" if verdict.cost == verdict.distance else f", at a moving cost of {verdict.cost:,}"
        yield f"OK: {verdict.message}, with {count_of(verdict.distance, 'move')}{cost}."
        if verdict.prices is None:
            yield f"The proof: {STABILITY}."
            yield f"It is {'also' if verdict.efficient else 'not'} Pareto efficient."
            return
        yield f"The proof: {_PRICE_RULE}."
        prices = sorted(verdict.prices.items(), key=lambda item: -item[1])
        for name, price in prices[:_MOST_PRICES]:
            yield f"  {price:>{len(str(prices[0][1]))}}  {name}"
        if len(prices) > _MOST_PRICES:
            yield f"  and {len(prices) - _MOST_PRICES:,} more; --json prints all"
