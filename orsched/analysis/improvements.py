"""When a run found each better plan: what the sweep and the Runs tab compare."""

from orsched.solvers import Result

Curve = tuple[tuple[float, float], ...]


def improvements(result: Result) -> Curve:
    """The seconds and the cost at each improvement, and at the end."""
    curve: list[tuple[float, float]] = []
    for step in result.history:
        if not curve or step.best < curve[-1][1]:
            curve.append((step.seconds, step.best))
    return (*curve, (result.seconds, result.cost))


def reached_at(curve: Curve) -> float:
    """When the final cost was first reached. The history's costs are sums in another order, hence the margin."""
    final = curve[-1][1]
    return next(seconds for seconds, cost in curve if cost <= final + 1e-6 * max(1, final))
