"""Amplitudes in brackets against the Feynman rules."""

import json
from itertools import permutations, product
from random import Random

import pytest
from helpers import DATA, cases, chy, chy_json, slow
from spinor_points import modular_point, saved_value, signs

from chy_symbolic import CheckError, ChyError, Point, Process, SizeLimitError
from chy_symbolic.algebra.gaussian import SPLIT_FIELD
from chy_symbolic.amplitudes.closed import on_shell, shifts
from chy_symbolic.kinematics.brackets import bracket, value_at
from chy_symbolic.results.closed_form import formulas_of


def every_choice(n):
    return ["".join(x) for x in product("+-", repeat=n)]


def agrees(process, word, helicities, lines=()):
    recursion = modular_point(process.points, process.pairs, lines)
    found = saved_value(process.amplitude(word, helicities, massive=lines), recursion.kinematics)
    assert found == SPLIT_FIELD.unit * recursion.amplitude(word, signs(helicities)), (
        word,
        helicities,
    )
    return bool(found)


def terms(result):
    return len(formulas_of(result).results[0][1].terms)


def sample(process, generator, negative):
    """An ordering with no crossing, and helicities that each line conserves."""
    n = process.points
    while True:
        word, text = generator.sample(range(1, n + 1), n), generator.choice(every_choice(n))
        is_conserved = all(text[k] != text[-1 - k] for k in range(process.pairs))
        if is_conserved and text.count("-") in negative and not process.is_crossed(word):
            return tuple(word), text


@pytest.mark.parametrize(
    ("n", "pairs"), [*cases(4, 5), slow((6, 0)), slow((6, 1)), slow((6, 2)), (6, 3)]
)
def test_all_helicities_of_all_basis_words(n, pairs):
    process = Process(n, pairs)
    assert sum(agrees(process, *x) for x in product(process.basis, every_choice(n)))


@pytest.mark.parametrize(("n", "pairs"), [*cases(4, 4), *map(slow, cases(5, 5)), slow((6, 3))])
def test_all_orderings(n, pairs):
    process = Process(n, pairs)
    choices = every_choice(n) if n < 6 else ["+-+-+-", "--+-++"]
    assert sum(agrees(process, *x) for x in product(process.words("W0"), choices))


@pytest.mark.parametrize("count", [1, slow(25)])
@pytest.mark.parametrize(("n", "pairs"), cases(7, 8))
def test_samples_beyond_six_points(n, pairs, count):
    process, generator = Process(n, pairs), Random(f"{n} {pairs} {count}")
    for negative in [(3, 4)] * count + [range(2, n - 1)] * (count // 2):
        assert agrees(process, *sample(process, generator, negative))


MASSIVE = [(4, 1, (1,)), (4, 2, (1, 2)), (4, 2, (2,)), slow((5, 1, (1,))), slow((5, 2, (1,)))]
MASSIVE += map(
    slow, [(5, 2, (1, 2)), (6, 1, (1,)), (6, 2, (1, 2)), (6, 3, (1, 2, 3)), (6, 3, (2,))]
)


@pytest.mark.parametrize(("n", "pairs", "lines"), MASSIVE)
def test_all_massive_helicities_of_all_basis_words(n, pairs, lines):
    process = Process(n, pairs)
    assert sum(agrees(process, *x, lines) for x in product(process.basis, every_choice(n)))


@pytest.mark.parametrize(("n", "pairs"), [x for x in cases(5, 6) if x[1]])
def test_massive_lines_in_any_ordering(n, pairs):
    process, generator = Process(n, pairs), Random(n + pairs)
    for count in range(1, pairs + 1):
        lines = tuple(generator.sample(range(1, pairs + 1), count))
        assert agrees(process, *sample(process, generator, range(n + 1)), lines)
    assert pairs < 2 or not agrees(process, (1, 2, n, *range(3, n)), "+" * n, (1, 2))


@pytest.mark.parametrize(
    ("n", "pairs", "lines"),
    [(n, q, ()) if n < 7 else slow((n, q, ())) for n, q in cases(4, 8)]
    + [(5, 1, (1,)), (6, 2, (2,))],
)
def test_weights_and_dimension(n, pairs, lines):
    """The masses of the spin states make a massive leg scale as a massless one, and r_k not."""
    process, t = Process(n, pairs), SPLIT_FIELD(7)
    word, helicities = sample(process, Random(n), (n // 2,))
    result, point = (
        process.amplitude(word, helicities, massive=lines),
        modular_point(n, pairs, lines),
    )
    value = saved_value(result, point.kinematics)
    assert value
    for k, sign in enumerate(signs(helicities), 1):
        twice_helicity = sign * (2 if pairs < k <= n - pairs else 1)
        scaled = saved_value(result, point.kinematics, {str(k): (t, 1 / t), f"r{k}": (t, t**2)})
        assert scaled == value * t**-twice_helicity
    boost = {str(k): (t, t) for k in range(1, n + 1)} | {"m": t**2}
    assert saved_value(result, point.kinematics, boost) == value * t ** (2 * (4 - n))


@pytest.mark.parametrize(
    "name", ["uux_ddx", *map(slow, ["gg_ggg", "uux_ddxssx", "gg_ttxg", "uux_ttxbbx"])]
)
def test_an_independent_generator(name):
    path = DATA / "amplitudes" / f"{name}.json"
    point = Point(path)
    process, lines = (
        Process(point.points, point.pairs),
        [a for a, x in enumerate(point.masses, 1) if x],
    )
    for primitive in json.loads(path.read_text())["primitives"]:
        for helicities in every_choice(point.points):
            result = process.amplitude(primitive["word"], helicities, massive=lines)
            found = abs(complex(result.evaluate(point).to_sympy())) ** 2
            assert found == pytest.approx(primitive["abs2"].get(helicities, 0), rel=1e-9, abs=0)


@pytest.mark.parametrize("n", [4, 6, 8])
def test_gluon_amplitudes_are_as_short_as_the_known_ones(n):
    most = {0: 0, 1: 0, 2: 1} | ({3: 3} if n == 6 else {})
    for helicities in every_choice(n)[:: 1 if n < 8 else 5]:
        if (rare := min(map(helicities.count, "+-"))) in most:
            count = terms(Process(n).amplitude(range(1, n + 1), helicities))
            assert bool(most[rare]) <= count <= most[rare]


def test_the_split_six_gluon_amplitude():
    """Britto, Cachazo and Feng found two terms (hep-th/0412308)."""
    result = Process(6).amplitude(123456, "---+++")
    assert terms(result) == 2 and {"ab_1_23_4", "ab_3_12_6"} <= {
        str(x) for x, _ in result.definitions
    }


def test_no_reference_spinor_in_a_massless_result():
    result = Process(7, 1).amplitude(1243567, "+-+-+--")
    assert all(x[:2] in ("s_", "a_", "b_") and "r" not in x for x in result.variables)


@pytest.mark.parametrize(("n", "pairs"), cases(6, 6))
def test_the_rule_for_valid_shifts(n, pairs):
    """Every shift that it allows gives the amplitude, and every other one a wrong value."""
    process, generator, recursion = Process(n, pairs), Random(2), modular_point(n, pairs)
    point, alphabet = recursion.kinematics, recursion.kinematics.alphabet

    def value(kind, i, j):
        return bracket(kind, i, j).evaluate(lambda x: value_at(point, x), point.field)

    for _ in range(3):
        word, helicities = sample(process, generator, (3,))
        flavours = (alphabet.line(k) * (1 if alphabet.is_quark(k) else -1) for k in word)
        states = tuple(map(shifts.State, flavours, (signs(helicities)[k - 1] for k in word)))
        legs, route = (
            list(map(on_shell.external, word)),
            on_shell.OnShellRecursion(point.field, value),
        )
        for shift in permutations(range(n), 2):
            is_right = sum(route.shifted(states, legs, shift)) == recursion.amplitude(
                word, signs(helicities)
            )
            assert is_right == shifts.falls_off(states, *shift)


def test_a_wrong_formula_is_not_given_out(monkeypatch):
    monkeypatch.setattr(on_shell, "best_shift", lambda states: (3, 2))
    with pytest.raises(CheckError, match=r"A\(123456\) differs from the recursion"):
        Process(6).amplitude(123456, "---+++").export()


@pytest.mark.slow
def test_the_command_gives_one_result_and_the_same_bytes():
    arguments = "amplitude", "q1 g1 q2 g2 qbar2 g3 qbar1", "--helicities", "+--+-+-"
    ((name, _),) = chy_json(*arguments)["results"]
    outputs = {chy(*arguments, PYTHONHASHSEED=seed).stdout for seed in "12"}
    assert name == "A_1324657" and outputs == {Process(7, 2).amplitude(1324657, "+--+-+-").export()}
    massive = chy_json("amplitude", 1234, "-q", 2, "--helicities", "+++-", "--massive-line", 2)
    assert massive["spinors"] == {"masses": ["0", "m_2"]}


@pytest.mark.parametrize(
    ("error", "message", "n", "arguments"),
    [
        (ChyError, "one choice of helicities", 4, {"helicities": "all"}),
        (ChyError, "must be 4 signs", 4, {"helicities": "++-"}),
        (ChyError, "no line '2'", 4, {"massive": [2]}),
        (ChyError, "True, False or a list", 4, {"massive": "t"}),
        (ChyError, "digits are for a value", 4, {"digits": 30}),
        (ChyError, "needs a point", 4, {"prime": 101}),
        (SizeLimitError, "n <= 6", 7, {"massive": True}),
        (SizeLimitError, "n <= 8", 9, {}),
    ],
)
def test_refusals(error, message, n, arguments):
    with pytest.raises(error, match=message):
        Process(n, 1).amplitude(range(1, n + 1), **{"helicities": "+" * n, **arguments})


def test_arguments_that_change_nothing():
    with pytest.warns(UserWarning, match="the inverse changes nothing"):
        Process(4).amplitude(1234, "--++", inverse="compact")
    with pytest.warns(UserWarning, match="no quark line"):
        Process(4).amplitude(1234, "--++", massive=True)


@pytest.mark.parametrize(
    "extra", ["--digits 20", "--inverse recursive", "--masses t=173", "--massive --massive-line 1"]
)
@pytest.mark.slow
def test_the_command_refuses_what_it_cannot_use(extra):
    run = chy("amplitude", 1234, "-q", 1, "--helicities", "++--", *extra.split())
    assert run.returncode == 2 and extra.split()[0].strip("-") in run.stderr
