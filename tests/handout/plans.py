"""A result as the `Plan` that `mindist solve` would make of it."""

from mindist_bench.formats.plans import exchanges_of
from mindist_bench.handout.facts.plan import Measure, Plan, Question


def plan_of(result, measure=Measure.MOVES):
    return Plan(result, Question("market.csv", measure, "auto", None), exchanges_of(result))
