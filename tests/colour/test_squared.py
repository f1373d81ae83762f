"""The values of |M|^2."""

import json
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import ctx
from helpers import DATA, slow
from phase_space import (
    boosted,
    closed,
    event_file,
    event_text,
    flat_events,
    near_limit,
    particles,
    rational_event,
)

from chy_symbolic import CheckError, ChyError, Point, PoleError, SizeLimitError, squared
from chy_symbolic.colour.squared import chy_sum, doubles, passes, precise, stream

MADGRAPH = {x["process"]: x for x in json.loads((DATA / "madgraph.json").read_text())}
ENGINES = ["compiled", "numpy"]
N = sympy.Symbol("N")
V = N**2 - 1
MASSLESS = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]
MASSIVE = [[13, 0, 0, 13], [13, 0, 0, -13], [13, 3, 0, 4], [13, -3, 0, -4]]


def close(expected, tolerance=1e-10):
    return pytest.approx(expected, rel=tolerance, abs=0)


@pytest.mark.parametrize("options", [{"engine": "compiled"}, {"engine": "numpy"}, {"route": "chy"}])
@pytest.mark.parametrize("process", MADGRAPH)
def test_madgraph(process, options):
    data = MADGRAPH[process]
    point = {key: data[key] for key in ("process", "masses", "momenta")}
    result, expected = squared(point, alpha_s=0.118, **options), float(data["matrix_element"])
    assert result.averaged == close(expected, 1e-13)
    assert result.summed == close(expected * data["denominator"], 1e-13)


def scattering(s, t, u):
    return 2 * V * (s**2 + u**2) / t**2


def identical(s, t, u):
    return scattering(s, t, u) + scattering(s, u, t) - 4 * V / N * s**2 / (u * t)


def annihilation(s, t, u):
    return 2 * V / N * (V / (u * t) - 2 * N**2 / s**2) * (t**2 + u**2)


def gluons(s, t, u):
    return 16 * V * N**2 * (3 - u * t / s**2 - u * s / t**2 - s * t / u**2)


S, T, U = map(sympy.Integer, (100, -10, -90))
TAU, RHO = sympy.Rational(9, 26), sympy.Rational(144, 169)
HEAVY, BOTH = TAU**2 + (1 - TAU) ** 2, TAU * (1 - TAU)
TEXTBOOK = {
    "u d > u d": (scattering(S, T, U), 4 * N**2),
    "u u~ > d d~": (scattering(T, S, U), 4 * N**2),
    "u u > u u": (identical(S, T, U), 8 * N**2),
    "u u~ > u u~": (identical(U, T, S), 4 * N**2),
    "u u~ > g g": (annihilation(S, T, U), 8 * N**2),
    "g g > u u~": (annihilation(S, T, U), 4 * V**2),
    "u g > u g": (-annihilation(T, S, U), 4 * N * V),
    "g g > g g": (gluons(S, T, U), 8 * V**2),
    "u u~ > t t~": (2 * V * (HEAVY + RHO / 2), 4 * N**2),
    "g g > t t~": (2 * V / N * (V / BOTH - 2 * N**2) * (HEAVY + RHO - RHO**2 / 4 / BOTH), 4 * V**2),
}


@pytest.mark.parametrize("process", TEXTBOOK)
def test_two_to_two_is_exactly_the_textbook_result_for_any_n(process):
    momenta, (summed, divisor) = MASSIVE if "t" in process else MASSLESS, TEXTBOOK[process]
    exact = squared(momenta, process=process, exact=True)
    assert sympy.cancel(exact.summed - summed) == 0
    assert sympy.cancel(exact.averaged - summed / divisor) == 0
    five = squared(momenta, process=process, colours=5)
    assert five.averaged == close(float((summed / divisor).subs(N, 5)), 1e-13)


@pytest.mark.parametrize("process", ["g g > g g g", "u u~ > u u~ g g", slow("u g > u u u~ g g")])
def test_the_exact_value_is_that_of_the_doubles(process):
    momenta = rational_event(len(particles(process)), seed=2)
    exact = squared(momenta, process=process, exact=True, alpha_s="1/8").averaged
    assert not exact.atoms(sympy.Float) and exact.has(sympy.pi, N)
    assert squared(momenta, process=process, alpha_s=0.125).averaged == close(
        float(exact.subs(N, 3)), 1e-12
    )


def test_an_exact_value_may_be_very_long():
    scale = Fraction(3**1500 + 1, 3**1500)
    momenta = [[scale * x for x in p] for p in rational_event(6, seed=2)]
    result = squared(momenta, process="u d > u d s s~", exact=True, colours=3)
    assert all(len(result.export(x)) > 4300 for x in ("text", "json", "csv"))


@pytest.mark.parametrize(
    "process",
    [
        "u u~ > u u~ u u~",
        "g u > t t~ u g g",
        "u u > u u u u~ g",
        *map(slow, ["g g > g g g g g", "g g > g g g g g g", "g g > t t~ g g g g"]),
        *map(slow, ["g g > b b~ b b~ g g", "g g > t t~ t t~ t t~", "u u > u u u u~ u u~"]),
        slow("u u~ > u u~ t t~ t t~"),
    ],
)
def test_the_order_of_the_particles_does_not_matter(process):
    """It changes the labels, and so the words, their factors and the signs of the pairings."""
    (momenta,), names = flat_events(process, 1, energy=2000), particles(process)
    expected, generator = squared(momenta, process=process).summed, np.random.default_rng(1)
    for _ in range(2):
        order = [1, 0, *generator.permutation(range(2, len(names))).tolist()]
        text = " ".join(names[k] + " >" * (k == 0) for k in order)
        assert squared(momenta[order], process=text).summed == close(expected, 1e-12)


@pytest.mark.parametrize(
    "process", ["u u > u u t t~ g", slow("g g > g g g g g g"), slow("g g > t t~ t t~ t t~")]
)
def test_the_routes_agree(process):
    (momenta,) = flat_events(process, 1, energy=2000)
    by_chy = squared(momenta, process=process, route="chy").summed
    assert by_chy == close(squared(momenta, process=process).summed, 1e-12)


def test_the_chy_sum_is_checked(monkeypatch):
    weights = chy_sum.basis_weights
    monkeypatch.setattr(chy_sum, "basis_weights", lambda *x: weights(*x)[:1] * 2)
    before = ctx.prec
    with pytest.raises(CheckError, match="differ"):
        squared(MASSLESS, process="g g > g g", route="chy")
    assert ctx.prec == before


def test_numbered_lines_are_distinct_flavours():
    numbered = squared(MASSLESS, process="u1 u2 > u1 u2").averaged
    assert numbered == squared(MASSLESS, process="u d > u d").averaged


def in_balls(monkeypatch, events, process):
    with monkeypatch.context() as patch:
        patch.setattr(stream, "checked_sums", lambda _, __, x, *rest: np.full(len(x), np.nan))
        return squared(events, process=process).summed


@pytest.mark.parametrize("process", ["u u~ > g u u~", "g g > t t~ g"])
def test_every_value_near_a_limit_is_accurate(process, monkeypatch):
    limits = [(x, 10.0**-k) for x in ("soft", "collinear", "beam") for k in (2, 4, 7)]
    groups = [near_limit(process, *x, 2) for x in limits]
    events = np.concatenate([*groups, *(boosted(flat_events(process, 2), y) for y in (3, 6))])
    expected = in_balls(monkeypatch, events, process)
    for engine in ENGINES:
        assert squared(events, process=process, engine=engine).summed == close(expected)
    monkeypatch.setattr(precise, "certified_sum", None)  # Only a large boost needs balls.
    for engine in ENGINES:
        assert squared(events[:-2], process=process, engine=engine).summed == close(expected[:-2])


@pytest.mark.parametrize("spelling", ["%.10e", "%.16e", "%.25e"])
def test_a_collinear_event_has_the_value_of_its_decimals(spelling, monkeypatch, tmp_path):
    """At this angle, the doubles that are nearest to them have another."""
    process = "u g > u g g"
    events = near_limit(process, "collinear", 1e-8, 3)
    sources = [np.char.mod(spelling, events), tmp_path / "e.txt", tmp_path / "e.lhe"]
    np.savetxt(sources[1], events.reshape(3, -1), spelling)
    sources[2].write_text(event_file(event_text(process, x, spelling) for x in events))
    expected = in_balls(monkeypatch, sources[0], process)
    monkeypatch.setattr(precise, "certified_sum", None)
    for source in sources:
        assert squared(source, process=process).summed == close(expected, 1e-12)
    assert squared(events, process=process).summed != close(expected)


@pytest.mark.parametrize("engine", ENGINES)
def test_balls_take_what_double_doubles_cannot(engine, monkeypatch):
    process, part = "g g > g g g", Fraction(1, 7**15)
    # These are E + pz, px and py. The first two gluons are nearly parallel.
    final = [(Fraction(6, 7), 2, 0), (Fraction(9, 7), 3, part), (Fraction(4), -5, -part)]
    cones = [(plus, x, y, (x * x + y * y) / plus) for plus, x, y in final]
    final = [((plus + minus) / 2, x, y, (plus - minus) / 2) for plus, x, y, minus in cones]
    a, b = (sum(p[k] for p in cones) / 2 for k in (0, 3))
    momenta = [(a, 0, 0, a), (b, 0, 0, -b), *final]
    expected = float(squared(momenta, process=process, exact=True, colours=3).summed)
    assert squared(momenta, process=process, engine=engine).summed == close(expected)
    monkeypatch.setattr(doubles, "LARGEST_CANCELLATION", np.inf)
    monkeypatch.setattr(doubles, "_LARGEST_CLOSENESS", np.inf)
    assert squared(momenta, process=process, engine=engine).summed == close(expected)
    monkeypatch.setattr(passes, "_LARGEST_ESTIMATE", np.inf)
    monkeypatch.setattr(passes.Passes, "in_doubles", lambda *_: np.nan)
    assert squared(momenta, process=process, engine=engine).summed != close(expected, 1e-8)


@pytest.mark.slow
def test_one_lucky_rounding_hides_no_error(monkeypatch):
    """With two soft gluons along a beam, the rough pass at times shows no error by chance."""
    process = "g u > g g u g"
    final = flat_events(process, 1000)[:, 2:, 1:]
    final[:, 2:] *= 1e-11, 1e-11, 1e-7
    final[:, 0] -= final.sum(axis=1)
    events = closed(final, np.zeros(4))
    found = squared(events, process=process).summed
    monkeypatch.setattr(doubles, "_LARGEST_CLOSENESS", np.inf)
    lucky = np.flatnonzero(abs(squared(events, process=process).summed / found - 1) > 2e-10)[:3]
    assert lucky.size and found[lucky] == close(in_balls(monkeypatch, events[lucky], process))


def test_doubles_alone_would_fail_there(monkeypatch):
    process = "g g > g g g"
    events = near_limit(process, "collinear", 1e-6, 3)
    expected = squared(events, process=process).summed
    monkeypatch.setattr(doubles, "LARGEST_CANCELLATION", np.inf)
    monkeypatch.setattr(doubles, "_LARGEST_CLOSENESS", np.inf)
    assert squared(events, process=process).summed == close(expected)
    monkeypatch.setattr(passes, "_LARGEST_ESTIMATE", np.inf)
    assert squared(events, process=process).summed != close(expected, 1e-7)


def test_a_soft_gluon_gives_the_eikonal_factor():
    """Off u u~ > t t~, with the colour-weighted sum written out for that one amplitude."""
    ((a, b, c, d, k),) = near_limit("u u~ > t t~ g", "soft", 1e-9, 1)

    def w(p, q):
        metric = np.array([1, -1, -1, -1])
        return (p * metric @ q) / (p * metric @ k) / (q * metric @ k)

    dipoles = (w(a, c) + w(b, d)) * 7 / 3 + (w(a, d) + w(b, c)) * 2 / 3 - (w(a, b) + w(c, d)) / 3
    born = squared([a, b, c, d], process="u u~ > t t~", masses="t=173", tolerance=1e-6).summed
    expected = born * (dipoles - (w(c, c) + w(d, d)) * 4 / 3)
    assert squared([a, b, c, d, k], process="u u~ > t t~ g").summed == close(expected, 1e-6)


FORWARD = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 0, 0, 5], [5, 0, 0, -5]]


def test_only_a_propagator_is_a_pole():
    assert squared(FORWARD, process="u u~ > d d~").averaged == close(4 / 9)
    for options in ({}, {"exact": True}):
        with pytest.raises(PoleError, match=r"row 4 \(outgoing d\) and row 2 \(incoming d\)"):
            squared(FORWARD, process="u d > u d", **options)
    with pytest.raises(PoleError, match="the recursion has"):
        squared(FORWARD, process="u u~ > d d~", route="chy")


def test_where_the_rank_drops_only_the_recursion_has_a_value():
    point = DATA / "rank_drop" / "massive.json"
    assert squared(point).summed > 0
    with pytest.raises(PoleError, match="the recursion has: F has rank 3 of 4"):
        squared(point, route="chy")


@pytest.mark.parametrize("scale", [1e-60, 1e60])
def test_any_unit_will_do(scale):
    (momenta,) = flat_events("g g > g g g", 1)
    expected = squared(momenta, process="g g > g g g").summed / scale**2
    assert squared(momenta * scale, process="g g > g g g").summed == close(expected)


GLUONS = {"process": "g g > g g"}


@pytest.mark.parametrize(
    ("at", "options", "message"),
    [
        (MASSLESS, {}, "--process"),
        ({"1,2": 2, "2,3": 3}, GLUONS, "only invariants"),
        (
            [[1, 0, 0, 1], [1, 0, 0, -1], [1, "3/4j", 0, "5/4"], [1, "-3/4j", 0, "-5/4"]],
            GLUONS,
            "real",
        ),
        (flat_events("g g > g g", 1)[0], GLUONS | {"exact": True}, "exactly on shell"),
        (MASSLESS, GLUONS | {"exact": True, "route": "chy"}, "numerical"),
        (MASSLESS, GLUONS | {"route": "feynman"}, "unknown route"),
        (MASSLESS, GLUONS | {"engine": "gpu"}, "unknown engine"),
        (MASSLESS, GLUONS | {"engine": "numpy", "exact": True}, "with floats"),
        (MASSLESS, GLUONS | {"alpha_s": -1}, "positive"),
        (MASSLESS, GLUONS | {"alpha_s": "strong"}, "not a number"),
        (MASSLESS, GLUONS | {"colours": 1}, "from 2"),
        (MASSLESS, GLUONS | {"colours": 2.5}, "whole number"),
        (MASSLESS, GLUONS | {"event": 2}, "one point"),
        (Point(MASSLESS, **GLUONS), {"tolerance": 0.01}, "read already"),
        ([], GLUONS, "no event"),
        (flat_events("g g > g g g", 1)[0] * 1e200, {"process": "g g > g g g"}, "other units"),
        (flat_events("g g > t t~ b b~", 1)[0], {"process": "g g > t t~ t t~"}, "mass shell"),
        (MASSIVE, {"process": "u u~ > u u~", "masses": "1=0,2=12"}, "different masses"),
    ],
)
def test_refusals(at, options, message):
    with pytest.raises(ChyError, match=message):
        squared(at, **options)


@pytest.mark.parametrize(("gluons", "exact"), [(9, False), (8, True)])
def test_size_limits(gluons, exact):
    with pytest.raises(SizeLimitError, match=f"n <= {gluons - 1}"):
        squared(rational_event(gluons), process="g g >" + " g" * (gluons - 2), exact=exact)
