"""The sector k of each solution, and the plot that shows it."""

from collections import Counter
from itertools import combinations

import pytest
from helpers import ROOT, slow
from spinor_points import as_source, integer_spinors, real_momenta

from chy_symbolic import ChyError, Point, PoleError, Process

EULERIAN = {4: [1], 5: [1, 1], 6: [1, 4, 1], 7: [1, 11, 11, 1], 8: [1, 26, 66, 26, 1]}
PLANAR = [
    [-500, 0, 0, -500],
    [-500, 0, 0, 500],
    ["300", "193.265306171", "0", "229.452656185"],
    ["382.080672585", "91.4125446215", "0", "-370.984348792"],
    ["317.919327415", "-284.677850793", "0", "141.531692607"],
]


def massless(kind, n):
    return integer_spinors(n) if kind == "spinors" else as_source(real_momenta([0] * n)[0], [])


@pytest.mark.parametrize("kind", ["spinors", "rounded momenta"])
@pytest.mark.parametrize("n", [4, 5, 6, 7, slow(8)])
def test_the_sectors_have_the_eulerian_counts(n, kind):
    sectors = Process(n).solve(at=massless(kind, n), digits=5).sectors
    assert Counter(sectors) == dict(enumerate(EULERIAN[n], 2))


@pytest.mark.parametrize(("k", "key"), [(2, "angle_spinors"), (4, "square_spinors")])
def test_the_outer_sectors_have_the_cross_ratios_of_the_spinors(k, key):
    spinors = integer_spinors(6)
    solutions = Process(6).solve(at=spinors)
    z = list(map(complex, solutions[solutions.sectors.index(k)]))
    x = [a / b if b else 1e30 for a, b in spinors[key]]
    for a, b, c, d in combinations(range(6), 4):
        ratios = [(y[a] - y[b]) * (y[c] - y[d]) / (y[a] - y[c]) / (y[b] - y[d]) for y in (x, z)]
        assert ratios[0] == pytest.approx(ratios[1])


@pytest.mark.slow
def test_a_point_with_no_sectors_is_refused_and_still_drawn():
    tops = Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g")
    for n, point, cause in [
        (6, ROOT / "examples" / "six_point.json", "only invariants"),
        (5, tops, "has a mass"),
    ]:
        solutions = Process(n).solve(at=point)
        with pytest.raises(ChyError, match=cause):
            _ = solutions.sectors
        assert solutions.plot().legends[0].get_texts()[0].get_text() == "$z_{3}$"


@pytest.mark.slow
def test_solutions_that_coincide_on_shell_have_no_sector():
    with pytest.raises(PoleError, match="two solutions coincide"):
        _ = Process(5).solve(at={"momenta": PLANAR}, digits=5).sectors


def test_the_plot_has_a_colour_for_each_sector():
    solutions = Process(6).solve(at=integer_spinors(6))
    figure, drawn = solutions.plot(), {}
    for dots in figure.axes[0].collections:
        for x, y in dots.get_offsets():
            drawn[complex(x, y)] = tuple(dots.get_facecolor()[0])
    pairs = zip(solutions, solutions.sectors, strict=True)
    colours = {(k, drawn[complex(x)]) for z, k in pairs for x in z[2:-1]}
    assert len(colours) == len({colour for _, colour in colours}) == 3
    assert "$k = 3$ (4)" in [x.get_text() for x in figure.legends[0].get_texts()]
