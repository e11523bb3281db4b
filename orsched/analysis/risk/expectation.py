"""The expected overtime of a plan, by simulation."""

from functools import lru_cache

from orsched.model import Day, Plan, metrics
from orsched.model.assumptions import Assumptions
from orsched.planning.sentences import Expect, Expected
from orsched.planning.work import Work
from orsched.solvers import Result


def expecting(assumptions: Assumptions) -> Expect:
    """Every plan of a day meets the same draws. Figures are rounded as they are shown, so that differences add up."""

    @lru_cache(64)
    def expect(day: Day, plan: Plan) -> Expected:
        from orsched.analysis.risk.simulation import simulate  # loads Numba

        risk, digits = simulate(day, plan, assumptions), 1 if day.plain_units else None
        return Expected(round(risk.expected_overtime, digits), round(risk.expected_cost, digits))

    return expect


def expected_saving(expect: Expect, before: Result, after: Result) -> float:
    return metrics.tidy(expect(before.day, before.plan).overtime - expect(after.day, after.plan).overtime)


def expectation_for(work: Work) -> Expect | None:
    """None for a plan that breaks rules by design, or that was made so as not to wait for the compiler."""
    if work.result is None or work.result.provisional or work.on_papers_model:
        return None
    return expecting(work.assumptions)
