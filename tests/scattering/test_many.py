"""Solving at many points in doubles, against the certified route."""

import pickle
import tracemalloc
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from flint import ctx
from helpers import slow
from phase_space import boosted, closed, event_file, event_text, flat_events, near_limit

from chy_symbolic import ChyError, Point, PoleError, Process, SizeLimitError, read_events
from chy_symbolic.kinematics.invariants import independent_pairs
from chy_symbolic.scattering.homotopy import Paths
from chy_symbolic.scattering.many import doubles, points, run

GLUONS, TOPS = "g g > g g g g", "g g > t t~ g g"


def random_rows(n, count, seed=1):
    return np.random.default_rng(seed).uniform(-1, 1, (count, n * (n - 3) // 2))


def as_points(n, rows):
    names = [f"{i},{j}" for i, j in independent_pairs(n)]
    return [Point(dict(zip(names, row, strict=True))) for row in np.asarray(rows).tolist()]


def assert_like_solve(process, found, given, digits=8):
    """The gauge, the order and J are those of `solve`, within the accuracy that is stated."""
    assert len(found.punctures) == len(given)
    for k, point in enumerate(given):
        if k + 1 in found.refused:
            continue
        solutions, errors = process.solve(at=point, digits=20), []
        jacobians = solutions.values(process.jacobian())
        with ctx.workprec(200):
            for z, exact in zip(found.punctures[k].tolist(), solutions, strict=True):
                pairs = combinations(zip(z, exact, strict=True), 2)
                errors += [abs(complex((a - b) / (x - y) - 1)) for (a, x), (b, y) in pairs]
        errors += list(abs(found.jacobians[k] / list(map(complex, jacobians)) - 1))
        assert max(errors) <= found.accuracy[k]
        assert found.accuracy[k] <= 10.0**-digits or found.certified[k]
        is_real = [all(x.imag == 0 for x in z) for z in solutions]
        assert (found.punctures[k].imag == 0).all(axis=1).tolist() == is_real


@pytest.mark.parametrize(("n", "count"), [(4, 3), (5, 3), (6, 2), slow((7, 2)), slow((8, 1))])
def test_invariants_of_mixed_sign(n, count):
    found = Process(n).solve_many(at=random_rows(n, count))
    assert not found.certified.any() and not found.refused and found.weights is None
    assert_like_solve(Process(n), found, as_points(n, random_rows(n, count)))


def test_complex_invariants():
    rows = random_rows(6, 3) + 1j * random_rows(6, 3, seed=2)
    found = Process(6).solve_many(at=rows)
    assert not found.certified.any()
    assert_like_solve(Process(6), found, as_points(6, rows))


@pytest.mark.parametrize("line", [slow((GLUONS,)), TOPS, slow(("u u~ > t t~ b b~",))])
def test_every_source_of_physical_points(line, tmp_path):
    events, path = boosted(flat_events(line, 3), 1), tmp_path / "events.lhe"
    path.write_text(event_file(event_text(line, x) for x in events))
    given = list(read_events(path))
    process = Process(6, given[0].pairs)
    found = process.solve_many(at=path)
    assert not found.certified.any() and found.weights.tolist() == [1, 1, 1]
    assert_like_solve(process, found, given)
    for source in (
        {"momenta": events, "process": line},
        np.array([x.momenta for x in given]),
        given,
        read_events(path),
        [list(x.invariants.values()) for x in given],
        [x.invariants for x in given],
    ):
        other = process.solve_many(at=source)
        assert other.punctures == pytest.approx(found.punctures, rel=1e-6)
        assert other.jacobians == pytest.approx(found.jacobians, rel=1e-6, abs=0)


@pytest.mark.parametrize("kind", ["physical", "rational", "complex"])
@pytest.mark.parametrize("massive", [False, True])
def test_one_point_of_each_kind(kind, massive):
    point = Process(5, 1).random_point(kind, massive=massive)
    found = Process(5, 1).solve_many(at=point)
    assert not found.certified.any()
    assert_like_solve(Process(5, 1), found, [point])


@pytest.mark.slow
def test_a_boost_shows_in_the_accuracy():
    line = "g g > b b~ g"
    events = boosted(flat_events(line, 12), 6)
    found = Process(5).solve_many(at={"momenta": events, "process": line, "masses": {"b": 4.7}})
    given = [Point(x, process=line, masses={"b": 4.7}) for x in events]
    assert_like_solve(Process(5), found, given)


@pytest.mark.slow
def test_the_sum_is_the_amplitude_of_the_scalar_theory():
    """With compiled factors, and against Feynman graphs in place of the certified solutions."""
    process, rows = Process(6), random_rows(6, 3)
    found, (a, b) = process.solve_many(at=rows), map(process.parke_taylor, (123456, 124365))
    total = (found.jacobians * (a * b).compile()(found.punctures)).sum(axis=1)
    graphs = [float(process.sum(a, b, at=x)) for x in as_points(6, rows)]
    assert total == pytest.approx(graphs, rel=1e-8)


@pytest.mark.filterwarnings("ignore:.*too close for doubles")
@pytest.mark.parametrize("size", [1e-3, slow((1e-7,))])
@pytest.mark.parametrize("limit", ["soft", "collinear", "beam"])
def test_near_a_limit(limit, size):
    events = near_limit(GLUONS, limit, size, 1)
    found = Process(6).solve_many(at={"momenta": events, "process": GLUONS})
    assert not found.refused
    assert_like_solve(Process(6), found, [Point(x, process=GLUONS) for x in events])


@pytest.mark.slow
def test_points_that_fail_the_check_are_certified_or_refused():
    rows = random_rows(6, 7)
    rows[1, 0] = 1e-7  # It is a small difference of the invariants that enter.
    rows[2, -1] = 1e-13
    rows[3, 2], rows[4, 2], rows[5, 2] = 0, np.nan, np.inf
    with pytest.warns(RuntimeWarning) as caught:
        found = Process(6).solve_many(at=rows)
    assert [str(x.message)[:37] for x in caught] == [
        "3 of 7 points are refused, and have N",
        "at 1 of 7 points, from number 3, punc",
    ]
    assert {x.filename for x in caught} == {__file__}
    assert np.flatnonzero(found.certified).tolist() == [1, 2]
    assert list(found.refused) == [4, 5, 6] and "s_1_4 vanishes" in found.refused[4]
    assert np.isnan(found.punctures[3:6]).all() and np.isnan(found.jacobians[3:6]).all()
    assert_like_solve(Process(6), found, as_points(6, np.nan_to_num(rows, nan=1, posinf=1)))
    assert repr(pickle.loads(pickle.dumps(found))).splitlines()[1:] == [
        "checked, and not certified: 2",
        "rounded from certified ones: 2",
        "refused: 3",
    ]


@pytest.mark.slow
def test_more_digits_send_more_points_to_the_certified_route():
    rows = random_rows(6, 6)
    found = Process(6).solve_many(at=rows, digits=12)
    assert 0 < found.certified.sum() < 6
    assert_like_solve(Process(6), found, as_points(6, rows), digits=12)


def test_the_gauge_avoids_a_puncture_at_infinity():
    """Here z_3 = -1 if z_1 is infinite."""
    found = Process(4).solve_many(at=[[1, -2], [1, 2]])
    assert found.punctures[:, 0, 0].tolist() == [3, 2] and not found.certified.any()
    assert_like_solve(Process(4), found, as_points(4, [[1, -2], [1, 2]]))


def test_repeated_solutions_are_refused():
    spatial = flat_events("g g > g g g", 2)[:, 2:, 1:]
    spatial[0, :, 1] = 0
    with pytest.warns(RuntimeWarning, match="coincide in doubles, as at planar momenta"):
        found = Process(5).solve_many(at=closed(spatial, np.zeros(3)))
    assert list(found.refused) == [1] and np.isfinite(found.jacobians[1]).all()


def test_the_check_rejects_wrong_and_repeated_solutions():
    chunk = points._of_invariants(6, random_rows(6, 1))
    paths = Paths(6, chunk.s.T)
    paths.follow()

    def accuracy(change):
        x = paths.x.T.copy()
        change(x)
        return doubles.checked(x[None], chunk.s, chunk.errors).accuracy[0]

    assert accuracy(lambda x: None) < 1e-10
    assert accuracy(lambda x: x[2].__imul__([1, 1 + 1e-7, 1])) > 1e-7
    assert accuracy(lambda x: np.copyto(x[2], x[2, ::-1])) > 1e-2
    for wrong in (paths.x[:, 4], paths.x[:, 4] * (1 + 1e-12), np.nan, [0.5, 0.5, 0.2]):
        assert accuracy(lambda x, wrong=wrong: np.copyto(x[2], wrong)) == np.inf


@pytest.mark.parametrize("bad_attempts", [slow((1,)), 2])
def test_a_path_that_jumps_is_mended(monkeypatch, bad_attempts):
    jumps = iter([True] * bad_attempts)

    class Jumping(Paths):
        def follow(self):
            super().follow()
            if next(jumps, False):
                self.x[:, 0] = self.x[:, 1]

    monkeypatch.setattr(doubles, "Paths", Jumping)
    found = Process(6).solve_many(at=random_rows(6, 2))
    assert found.certified.tolist() == [bad_attempts == 2, False]
    assert_like_solve(Process(6), found, as_points(6, random_rows(6, 2)))


def test_chunks_change_nothing(monkeypatch):
    rows, reports = random_rows(5, 11), []
    whole = Process(5).solve_many(at=rows)
    monkeypatch.setattr(points, "_ROWS_AT_ONCE", 5)
    monkeypatch.setattr(run, "_PATHS_AT_ONCE", 4)
    parts = Process(5).solve_many(at=rows, progress=lambda *x: reports.append(x[1:]))
    assert parts.punctures == pytest.approx(whole.punctures, rel=1e-12)
    assert reports == [(k, 11) for k in (0, 2, 4, 5, 7, 9, 10)]


@pytest.mark.slow
def test_working_memory_is_flat():
    def beyond_the_result(count):
        rows = 2 + random_rows(4, count)
        tracemalloc.start()
        found = Process(4).solve_many(at=rows)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - found.punctures.nbytes - found.jacobians.nbytes - found.accuracy.nbytes

    assert beyond_the_result(20_000) < 1.5 * beyond_the_result(2000)


def test_other_types_of_number():
    rows = [[2, 3, 7, 11, 17], [1, -4, 9, 5, 2]]
    expected = Process(5).solve_many(at=np.array(rows, float)).punctures
    fractions = [[Fraction(x, 3) for x in row] for row in rows]
    for source in (rows, np.array(rows), np.array(rows, np.float32), fractions):
        assert Process(5).solve_many(at=source).punctures == pytest.approx(expected)
    assert Process(5).solve_many(at=rows[0]).punctures == pytest.approx(expected[:1])
    assert Process(5).solve_many(at=np.empty((0, 5))).punctures.shape == (0, 2, 5)
    with pytest.warns(RuntimeWarning, match="1 of 2 points are refused"):
        assert list(Process(5).solve_many(at=np.ma.masked_equal(rows, 9)).refused) == [2]


def test_a_warning_of_the_reader_comes_once():
    source = {"momenta": flat_events("g g > g g", 3), "colour": "red"}
    with pytest.warns(UserWarning, match="not used: 'colour'") as caught:
        Process(4).solve_many(at=source)
    assert [x.filename for x in caught] == [__file__]


def test_events_of_another_process_are_refused(tmp_path):
    lines = [TOPS, "g g > t t~ g", "u u~ > u u~ g g", TOPS]
    path = tmp_path / "mixed.lhe"
    path.write_text(event_file(event_text(x, flat_events(x, 1)[0]) for x in lines))
    with pytest.warns(RuntimeWarning, match="2 of 4 points are refused"):
        found = Process(6).solve_many(at=path)
    assert "lines of the flavour u" in found.refused[3] and 2 in found.refused
    assert found.punctures[0] == pytest.approx(found.punctures[3])


@pytest.mark.parametrize(
    ("n", "options", "error", "message"),
    [
        (4, {"at": [[1, 0], [2, 0]]}, PoleError, "vanishes"),
        (5, {"at": 1e200 * random_rows(5, 1)}, ChyError, "beyond the range of doubles"),
        (4, {"at": {"1,2": 1, "2,3": 2, "prime": 101}}, ChyError, "needs numbers"),
        (4, {"at": [[1, np.nan]]}, ChyError, "not a number"),
        (6, {"at": np.ones((7, 10))}, ChyError, r"neither \(points, 9\) invariants"),
        (5, {"at": np.ones((2, 2, 5, 4))}, ChyError, r"nor \(points, 5, 4\) momenta"),
        (5, {"at": np.ones((2, 5), bool)}, ChyError, "neither"),
        (4, {"at": [[1, 2]], "digits": 13}, SizeLimitError, "use solve"),
        (4, {"at": [[1, 2]], "digits": 0}, ChyError, "positive integer"),
        (11, {"at": []}, SizeLimitError, "n <= 10"),
        (10, {"at": np.ones((10**4, 35))}, SizeLimitError, "several parts"),
    ],
)
def test_refusals(n, options, error, message):
    with pytest.raises(error, match=message):
        Process(n).solve_many(**options)


@pytest.mark.parametrize("kind", [np.float32, np.complex64])
def test_singles_are_the_decimals_that_they_show(kind):
    decimals = [[0.2393803, -0.73155594, 0.8938456, 1.0454923, 0.9325435]]
    singles, doubles = (Process(5).solve_many(at=np.array(decimals, x)) for x in (kind, float))
    assert np.array_equal(singles.jacobians, doubles.jacobians)


def test_a_row_that_is_no_point_is_named():
    with pytest.raises(ChyError, match="row 2 does not have 5 invariants"):
        Process(5).solve_many(at=[[2, 3, 7, 11, 17], [1, 2]])
    with pytest.warns(RuntimeWarning, match="number 2: .*not a number"):
        Process(5).solve_many(at=[[2, 3, 7, 11, 17], [True, 3, 7, 11, 17]])
