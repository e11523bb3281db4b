import math
from dataclasses import replace

import pytest

from orsched import InputError, solve
from orsched.analysis.teaching.example import EXAMPLE, FIGURE_1, Chromosome, small_day
from orsched.analysis.teaching.generations import trace
from orsched.analysis.teaching.steps import Individual, cost_of, covert_decisions, improved, plan_of, to_genes
from orsched.analysis.teaching.tuned import POPULATION, TunedSteps
from orsched.charts.teaching import gene_colour, gene_gantt, run_so_far, wheel
from orsched.ui.teaching.lesson import LESSON_SETTINGS
from tests.paper import naive


def genes(chromosome):
    return to_genes(chromosome).tolist()


def test_figure_1_by_hand():
    assert FIGURE_1.lists == [[2, 5, 8, 1], [3, 4], [6, 7, 9]]
    # With d = 16, cases 8, 1, 4 and 9 end at 23, 27, 19 and 18.
    assert cost_of(EXAMPLE, FIGURE_1) == 6 * 7 + 8 * 11 + 9 * 3 + 1 * 2


def test_covert_on_figure_1_by_hand():
    first, second, third, *_ = covert_decisions(EXAMPLE, FIGURE_1)
    # At time 0 the slacks of cases 2, 5, 8 and 1 are 7, 10, 8 and 12.
    assert first.indexes == pytest.approx({2: 3 / 9 * (1 - 7 / 18), 5: 2 / 6 * (1 - 10 / 12), 8: 6 / 8 / 2, 1: 0})
    assert (first.chosen, first.tied, second.time, second.chosen) == (8, False, 8, 1)
    # At time 12 both are late, with w/p = 1/3: the chromosome's order decides.
    assert (third.indexes, third.chosen, third.tied) == ({2: 1 / 3, 5: 1 / 3}, 2, True)
    assert str(improved(EXAMPLE, FIGURE_1)) == "8 1 2 5 4 3 6 7 9 | 4 6"


def test_the_lessons_first_generation_by_hand():
    generation = trace(EXAMPLE, LESSON_SETTINGS).generations[0]
    costs = [part.individual.cost for part in generation.parent_wheel]
    assert costs == [119, 161, 167, 78, 73, 115, 69, 111]
    assert generation.parent_wheel[0].fitness == math.sqrt(167 - 119)
    birth = generation.births[0]
    assert [str(parent.chromosome) for parent in birth.parents] == [
        "3 7 6 2 5 1 9 4 8 | 4 7",
        "8 2 3 1 7 5 9 4 6 | 2 7",
    ]
    assert (birth.segment, birth.kept, str(birth.crossed)) == ((4, 7), {5, 1, 9}, "8 2 3 7 5 1 9 4 6 | 4 7")
    assert [str(mutation.mutant.chromosome) for mutation in generation.mutations] == [
        "8 7 3 2 6 1 9 4 5 | 4 7",  # C1 with cases 5 and 6 swapped
        "4 7 3 8 1 6 9 2 5 | 3 5",  # P5 with its 7 made a 5
    ]
    assert (generation.survivors[0].name, generation.survivors[0].cost) == ("C3", 62)


@pytest.mark.parametrize("seed", range(4))
def test_every_step_shown_follows_from_the_one_before(seed):
    day = small_day([(5, 1.5), (9, 3), (2, 0), (7, 9), (6, 2), (8, 4), (5, 7)], rooms=1 + seed, closing=8)
    run = trace(day, replace(LESSON_SETTINGS, seed=seed))
    for before, generation, after in zip(run.populations, run.generations, run.populations[1:], strict=False):
        slices = {part.individual: part for part in generation.parent_wheel}
        assert tuple(slices) == before.members
        for parts in (generation.parent_wheel, generation.pool_wheel):
            costs = [naive.cost(day, genes(part.individual.chromosome)) for part in parts]
            assert [part.individual.cost for part in parts] == costs
            assert [part.chance for part in parts] == pytest.approx(naive.chances(costs))
        for birth in generation.births:
            for parent, pointer in zip(birth.parents, birth.pointers, strict=True):
                assert slices[parent].start <= pointer < slices[parent].end
            parents = (genes(parent.chromosome) for parent in birth.parents)
            assert genes(birth.crossed) == naive.crossover(*parents, 7, *birth.segment)
            assert improved(day, birth.crossed) == birth.child.chromosome
            for decision in covert_decisions(day, birth.crossed):
                assert decision.chosen == max(decision.indexes, key=decision.indexes.get)
        for step in generation.mutations:
            mutant = naive.mutate(genes(step.source.chromosome), 7, step.is_swap, step.at, step.value)
            assert genes(step.mutant.chromosome) == mutant
        assert [kept.chromosome for kept in generation.survivors] == [member.chromosome for member in after.members]


def test_the_lesson_is_the_solvers_own_run():
    run, given = trace(EXAMPLE, LESSON_SETTINGS), LESSON_SETTINGS
    options = {name: getattr(given, name) for name in ("population", "pc", "pm", "iterations", "seed")}
    result = solve(EXAMPLE, "paper", **options, prove=False)
    shown = [(step.best.cost, step.mean, step.convergence) for step in run.populations]
    assert shown == [(row.best, row.mean, row.convergence) for row in result.history]
    assert plan_of(EXAMPLE, run.populations[-1].best.chromosome) == result.plan
    assert run.stop_reason == result.stop_reason == "converged"


def test_editing_a_chromosome():
    assert Chromosome.parse("2,5,8,1,3,4,6,7,9  6 4", EXAMPLE) == Chromosome.parse(str(FIGURE_1), EXAMPLE) == FIGURE_1
    assert Chromosome.of_plan(EXAMPLE, plan_of(EXAMPLE, FIGURE_1)) == FIGURE_1
    assert str(FIGURE_1.swapped(2, 9)) == "9 5 8 1 3 4 6 7 2 | 4 6"
    assert str(FIGURE_1.moved(5, room=2)) == "2 8 1 3 4 6 7 9 5 | 3 5"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "11 numbers, not 0"),
        ("2 5 8 1 3 4 6 7 x | 4 6", "not 'x'"),
        ("2 5 8 1 3 4 6 7 7 | 4 6", "Missing: 9"),
        ("2 5 8 1 3 4 6 7 9 | 4 10", "from 0 to 9, not 10"),
    ],
)
def test_a_bad_chromosome_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        Chromosome.parse(text, EXAMPLE)


def test_the_charts_draw_the_runs_own_values():
    run = trace(EXAMPLE, LESSON_SETTINGS)
    slices, birth = run.generations[0].parent_wheel, run.generations[0].births[0]
    drawn = wheel(slices, birth.pointers, 400).to_dict()["data"]
    assert drawn[0]["width"] == [360 * part.chance for part in slices if part.chance]
    assert [hand["theta"][1] for hand in drawn[2:]] == [360 * pointer for pointer in birth.pointers]
    dots = run_so_far(run.populations, 1, 400).to_dict()["data"][0]
    assert dots["y"] == [member.cost for step in run.populations[:2] for member in step.members]
    day = small_day([(3, 1)] * 12, 3, 9)
    chart = gene_gantt(day, plan_of(day, Chromosome.in_list_order(day)), 900).to_dict()["data"]
    bars = next(layer for layer in chart if layer["name"] == "Cases")
    assert bars["marker"]["color"] == [gene_colour(int(case)) for case in bars["customdata"]]


@pytest.mark.parametrize("seed", range(5))
def test_the_tuned_child_inherits_whole_rooms_and_annealing_improves_it(seed):
    steps = TunedSteps(EXAMPLE, seed)
    taker, giver = trace(EXAMPLE, replace(LESSON_SETTINGS, seed=seed, iterations=1)).populations[0].members[:2]
    crossing = steps.crossover(taker, giver)
    lists = crossing.giver.chromosome.lists
    assert sorted(lists) == sorted(giver.chromosome.lists) and crossing.given_rooms
    given = {case for room in crossing.given_rooms for case in lists[room]}
    assert set(crossing.displaced) == {c for room in crossing.given_rooms for c in taker.chromosome.lists[room]} - given
    for room, cases in enumerate(crossing.placed.lists):
        kept = [case for case in taker.chromosome.lists[room] if case not in given]
        inherited = lists[room] if room in crossing.given_rooms else kept
        assert [case for case in cases if case not in crossing.displaced] == inherited
    assert 37 <= steps.annealed("Child", crossing.placed).cost <= cost_of(EXAMPLE, crossing.placed)


def test_the_tuned_method_drops_a_cheap_clone_before_a_dear_plan():
    cheap = improved(EXAMPLE, FIGURE_1)
    renamed = Chromosome.of_lists(cheap.lists[::-1])
    plans = [cheap, renamed, *(cheap.moved(case, 0) for case in (3, 6, 7))]
    fates = TunedSteps(EXAMPLE, 0).survival([Individual("", plan, cost_of(EXAMPLE, plan)) for plan in plans])
    assert len(fates) == POPULATION + 1
    assert [(fate.individual.chromosome, fate.distance) for fate in fates if not fate.survives] == [(renamed, 0)]
