from plotly.graph_objects import Figure

from orsched import Progress
from orsched.charts.convergence import convergence


def validated(figure):
    return {trace.name: trace for trace in Figure(figure.to_dict()).data}


def test_the_curve_shows_best_mean_bound_and_convergence():
    history = [Progress(0, 0.1, 90, 120, 0.1), Progress(1, 0.3, 70, 80, 0.5, lower_bound=60)]
    lines = validated(convergence(history, share=True))
    assert {name: line.y for name, line in lines.items()} == {
        "Best plan": (90, 70),
        "Population mean": (120, 80),
        "Lower bound": (60, 60),
        "Convergence": (0.1, 0.5),
    }
    assert validated(convergence(history, by_time=True))["Best plan"].x == (0.1, 0.3)


def test_a_run_of_one_iteration_shows_a_point():
    assert validated(convergence([Progress(0, 0, 5, 5, 1)]))["Best plan"].mode == "markers"
