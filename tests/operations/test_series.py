"""Poles, residues, series and limits: against SymPy where they are small, and against exact values
near the pole where they are large."""

import json
from itertools import combinations

import pytest
import sympy
from flint import fmpq
from helpers import DATA, PRIMES_POINT, SHORTEST, at, chy, chy_json, generic, named_values, slow

from chy_symbolic import ChyError, Process, SizeLimitError
from chy_symbolic.kinematics.invariants import coordinates, independent_pairs, solve_invariants

FIVE, SIX, SEVEN = Process(5), Process(6, 3), Process(7, 3)
F, C = SIX.bcj_matrix(), SIX.coefficients(inverse="recursive")
E, X, Y = sympy.symbols("epsilon x y")
TINY = sympy.Rational(1, 10**40)


def s(*letters):
    return sympy.Symbol("_".join(["s", *map(str, letters)]))


def independent(n, expression):
    variables = [s(*pair) for pair in independent_pairs(n)]
    names = [x for x in expression.free_symbols if x.name.startswith("s_")]
    weights = {x: coordinates(n, map(int, x.name.split("_")[1:])) for x in names}
    return expression.xreplace(
        {x: sum(int(k) * y for k, y in zip(weights[x], variables, strict=True)) for x in names}
    )


def small_case():
    f = FIVE.bcj_matrix(rows=[12435, 14235, 14325])
    return f * f * f.entry(14235, 12345) / (X - 2) + f * X / s(1, 2)


@pytest.mark.parametrize(
    "result",
    [small_case(), F, C, SIX.right_inverse(inverse="compact")],
    ids=["small", "F", "c", "G"],
)
@pytest.mark.slow
def test_poles_agree_with_sympy(result):
    n, expected = len(result.rows[0]), {}
    for entry in result.rewrite("independent"):
        for factor, order in sympy.factor_list(sympy.denom(sympy.cancel(entry)))[1]:
            key = sympy.Poly(factor).monic().as_expr()
            expected[key] = max(order, expected.get(key, 0))
    found = {sympy.Poly(independent(n, x)).monic().as_expr(): k for x, k in result.poles().items()}
    assert found == expected


@pytest.mark.parametrize("form", ["expanded", "nested"])
def test_the_six_point_poles(form):
    poles = SIX.coefficients(inverse="compact", form=form).poles()
    assert (
        poles
        == poles.spurious
        == {s(1, 4) + s(2, 4): 1, s(4, 5) + s(4, 6): 1, s(3, 5) + s(1, 2, 5): 1}
    )
    assert SIX.coefficients(inverse=SHORTEST, form=form).poles() == {
        s(3, 5): 1,
        s(3, 5) + s(1, 2, 5): 1,
    }
    (pole,) = SIX.coefficients(form=form).poles()
    assert len(pole.args) == 158


def test_poles_that_cancel_are_gone():
    assert (SEVEN.bcj_matrix() @ SEVEN.right_inverse()).poles() == {}
    assert F.rewrite("momenta").poles() == F.poles()


@pytest.mark.parametrize("n", [7, slow(8)])
def test_the_recursive_c_has_only_its_simple_spurious_poles(n):
    poles = Process(n, 3).coefficients(inverse="recursive").poles()
    assert list(poles.spurious.values()) == [1] * 4 ** (n - 6) and not poles.physical


def test_a_channel_is_physical_if_a_propagator_carries_its_flavour():
    assert (F.poles().physical, F.poles().spurious) == ({s(1, 2, 5): 1}, {s(4, 6): 1})
    gluons = Process(6).bcj_matrix(rows=[132546]).poles()
    assert gluons.physical == gluons != {}
    assert F.subs("s_1_2_5", X).poles().physical == {X: 1}
    other = (F / (Y - 1)).poles()
    assert Y - 1 in other and Y - 1 not in other.physical | other.spurious


@pytest.mark.slow
def test_the_command_for_poles(tmp_path):
    record = chy_json("poles", "F", "-n", 6, "-q", 3)
    assert [(x["pole"], x["order"], x["kind"]) for x in record["poles"]] == [
        ("s_4_6", 1, "spurious"),
        ("s_1_2_5", 1, "physical"),
    ]
    C.save(tmp_path / "c.json")
    assert chy("poles", tmp_path / "c.json").stdout == C.poles().export()
    assert chy("poles", tmp_path / "c.json", "-n", 6).returncode == 2
    assert "inverse 'recursive'" in chy("poles", "-n", 7, "-q", 3).stderr


def test_the_saved_table_of_poles_is_still_written():
    saved = json.loads((DATA / "poles_1" / "right_inverse.json").read_text())
    assert json.loads(SIX.right_inverse(inverse="recursive").poles().export("json")) == saved


def test_the_residue_of_f():
    residue = F.entry(132546, 143256).residue(s(4, 6))
    assert list(residue) == [s(1, 4)] and "It varies s_4_5, and holds s_1_2," in repr(residue)
    assert list(F.entry(132546, 143256).residue(-2 * s(4, 6))) == [-2 * s(1, 4)]
    assert set(F.residue("s_1_2")) == {0}


@pytest.mark.parametrize("variable", [s(2, 3), s(2, 4)])
@pytest.mark.slow
def test_residues_and_series_agree_with_sympy(variable):
    """The pole is double or more, so the residue depends on what is held fixed."""
    pole = s(2, 3) + s(2, 4) + s(3, 4)
    result = small_case() / pole**2
    point = {s(1, 2): 2, s(1, 3): 3, s(2, 3): 7, s(2, 4): 11, s(3, 4): 17, X: 5}
    solved = {variable: sympy.solve(pole - Y, variable)[0]}
    fixed = {x: k for x, k in point.items() if x != variable}
    found = [
        x.rewrite("independent")
        for x in (
            result,
            result.series(pole, 2, varying=variable),
            result.residue(pole, varying=variable),
        )
    ]
    for entry, series, residue in zip(*found, strict=True):
        along, series, residue = (
            sympy.cancel(x.subs(solved).subs(fixed)) for x in (entry, series, residue)
        )
        expected = sympy.series(along, Y, 0, 2).removeO()
        assert sympy.expand(series - expected) == 0 and residue == expected.coeff(Y, -1)


def test_a_series_in_a_symbol_of_the_users():
    tau = sympy.Symbol("tau", positive=True)
    entry = F.entry(132546, 143256).subs({"s_1_4": 1 + tau, "s_4_6": tau * (2 - tau)})
    for order in (-1, 0, 3):
        expected = sympy.series(entry.to_sympy()[0], tau, 0, 3).removeO()
        expected = sum(expected.coeff(tau, k) * tau**k for k in range(-1, order))
        assert list(entry.series(tau, order)) == list(entry.series("tau", order)) == [expected]
    assert list(entry.residue(tau - 2)) == [sympy.Rational(-3, 2)]


def test_a_series_of_a_sum_over_amplitudes():
    reduced = FIVE.reduce(14325)
    expected = sympy.series(reduced.rewrite("independent").to_sympy(), s(1, 2), 0, 3).removeO()
    assert reduced.series("s_1_2", 3).equals(expected)


def test_complex_poles():
    unit = Process(4).kernel() / s(1, 2)
    assert (unit / (X + sympy.I)).poles() == {X + sympy.I: 1}
    assert list((unit / (X**2 + 1)).residue(X - sympy.I)) == [-sympy.I / 2]
    with pytest.raises(ChyError, match="complex coefficients"):
        (unit * (X + sympy.I) / (X**2 + 1)).poles()


def test_a_series_in_a_mass_holds_the_products_fixed():
    entry, mass = F.rewrite("momenta").entry(125346, 143256), sympy.Symbol("m_2")
    expected = sympy.series(entry.to_sympy()[0], mass, 0, 3).removeO()
    with pytest.warns(UserWarning, match="right to its order"):
        found = entry.series(mass, 3)
    assert sympy.cancel(found.to_sympy()[0] - expected) == 0


OPERATIONS = {
    "series": lambda c: c.series("s_1_4 + s_2_4", 1),
    "residue": lambda c: c.residue("s_4_5 + s_4_6"),
    "soft": lambda c: c.soft_limit(4, order=3),
    "collinear": lambda c: c.collinear_limit(3, 4),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_a_chain_gives_what_the_expanded_form_gives(name):
    expanded, nested = (
        OPERATIONS[name](SIX.coefficients(inverse="compact", form=x))
        for x in ("expanded", "nested")
    )
    assert nested.nested and not expanded.nested and not expanded.equals(0)
    assert nested.equals(expanded).proved and nested.equals(expanded)


def point_of(n, values):
    """From the invariants of any sufficient set of pairs."""
    return at(solve_invariants(n, {x: fmpq(int(y.p), int(y.q)) for x, y in values.items()}))


def pair_values(n):
    values = named_values(generic(n))
    return {x: sympy.Rational(values[s(*x).name]) for x in combinations(range(1, n + 1), 2)}


def assert_close(found, exact, tolerance):
    assert any(exact)
    assert all(abs(a - b) <= tolerance * abs(b) for a, b in zip(found, exact, strict=True))


@pytest.mark.parametrize(
    ("n", "inverse"), [(7, "recursive"), (7, "compact"), slow((8, "recursive"))]
)
@pytest.mark.slow
def test_large_cases_agree_with_exact_values_near_each_pole(n, inverse):
    build = Process(n, 3).coefficients
    c = build(inverse=inverse)
    c = c if n == 7 else c.entry(c.rows[-1], c.columns[0])
    start = {s(*x): pair_values(n)[x] for x in independent_pairs(n)}
    for pole in list(c.poles())[-3:]:
        linear = independent(n, pole)
        variable = max(linear.free_symbols, key=str)

        def near(distance, linear=linear, variable=variable):
            rest = {x: y for x, y in start.items() if x != variable}
            value = sympy.solve(linear.subs(rest) - distance, variable)[0]
            return {x.name: str(y) for x, y in (rest | {variable: value}).items()}

        exact = build(inverse=inverse, at=near(TINY))
        exact = (exact if n == 7 else exact.entry(*c.rows, *c.columns)).to_sympy()
        residue = c.residue(pole).evaluate(near(0)).to_sympy()
        size = max(map(abs, residue))
        assert size and max(map(abs, TINY * exact - residue)) < 1e-25 * size
        series = c.series(pole, 2).evaluate(near(TINY)).to_sympy()
        assert max(map(abs, exact - series)) < 1e-70 * size


@pytest.mark.parametrize(
    ("n", "soft"), [(6, (4,)), (6, (1,)), (6, (6,)), (6, (3, 4)), (7, (4,)), (7, (6,))]
)
def test_soft_limits_agree_with_exact_values(n, soft):
    a, *_, b, last = (k for k in range(1, n + 1) if k not in soft)
    free = {x: y for x, y in pair_values(n).items() if last not in x and x != (a, b)}
    near = point_of(n, {x: y * TINY ** len(set(x) & set(soft)) for x, y in free.items()})
    build = Process(n, 3).coefficients
    limit = build(inverse="recursive").soft_limit(*soft).evaluate(at(generic(n)))
    exact = build(inverse="recursive", at=near).to_sympy()
    assert_close(sympy.Matrix(limit).subs(E, TINY), exact, 1e-30)


@pytest.mark.parametrize(("n", "i", "j"), [(6, 3, 4), (6, 6, 1), (7, 5, 2)])
def test_collinear_limits_agree_with_exact_values(n, i, j):
    old, share = pair_values(n), sympy.Rational(2, 7)
    a, *_, b, last = others = [k for k in range(1, n + 1) if k not in (i, j)]
    new = {x: old[x] for x in combinations(others[:-1], 2) if x != (a, b)}
    new[min(i, j), max(i, j)] = TINY**2 * old[min(i, j), max(i, j)]
    for k in others[:-1]:
        first, second = tuple(sorted((i, k))), tuple(sorted((j, k)))
        transverse = old[first] - share * (old[first] + old[second])
        new[first] = share * (old[first] + old[second]) + TINY * transverse
        new[second] = old[first] + old[second] - new[first]
    near = named_values(solve_invariants(n, {x: fmpq(y.p, y.q) for x, y in new.items()}))
    recoil = [near[s(*sorted((k, last))).name] for k in (i, j)]
    assert abs(recoil[0] / sum(recoil) - share) < 1e-30
    build = Process(n, 3).coefficients
    limit = (
        build(inverse="recursive").collinear_limit(i, j, fraction=share).evaluate(at(generic(n)))
    )
    exact = build(inverse="recursive", at=point_of(n, new)).to_sympy()
    assert_close(sympy.Matrix(limit).subs(E, TINY), exact, 1e-30)


def test_a_soft_limit_is_the_series_of_the_scaled_invariants():
    scaled = C.subs({x: E * sympy.Symbol(x) for x in PRIMES_POINT if "4" in x})
    assert C.soft_limit(4, order=3).equals(scaled.series(E, 3))
    assert C.collinear_limit(2, 3, fraction="1/3").equals(C.collinear_limit(2, 3).subs(X, "1/3"))


def test_the_integrand_has_residues_in_invariants_and_punctures():
    pole, e = s(2, 4) + s(1, 3, 4), SIX.integrand(inverse="recursive")
    residues = C.residue(pole)
    word = C.columns[0]
    others = {f"A_{w}": int(w == word) for w in C.columns}
    expected = -sympy.I * sum(SIX.parke_taylor(v) * residues[v, word] for v in C.rows)
    assert e.residue(pole).subs(others).equals(expected) and not expected.equals(0)
    z1, z3, z4 = sympy.symbols("z_1 z_3 z_4")
    found = Process(4).parke_taylor(1234).residue("z_1 - z_2").to_sympy()
    assert sympy.cancel(found - 1 / ((z1 - z3) * (z3 - z4) * (z4 - z1))) == 0


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: C.series("q", 2), "not a variable here"),
        (lambda: C.series("s_1_2", 2.5), "must be an integer"),
        (lambda: C.residue("s_1_2*s_1_3"), "number times one variable"),
        (lambda: C.residue("1/s_1_2"), "number times one variable"),
        (lambda: C.residue("__import__('os')"), "unexpected"),
        (lambda: C.subs("s_1_2", 3).residue("s_1_2"), "earlier substitution"),
        (lambda: C.residue("s_4_6", varying="s_1_2"), "choose from s_1_4"),
        (lambda: C.evaluate(PRIMES_POINT, prime=101).poles(), "modulo a prime"),
        (lambda: C.soft_limit(), "distinct labels"),
        (lambda: C.soft_limit(7), "distinct labels"),
        (lambda: C.collinear_limit(2, 2), "distinct labels"),
        (lambda: C.soft_limit(1, 2, 3, 4), "three other particles"),
        (lambda: C.subs("s_1_4", 1).soft_limit(4), "take the limit first"),
        (lambda: C.soft_limit(4).soft_limit(3), "give another symbol"),
        (lambda: C.collinear_limit(2, 3, symbol="x"), "different symbols"),
    ],
)
def test_refusals(work, message):
    with pytest.raises(ChyError, match=message):
        work()


@pytest.mark.parametrize("name", OPERATIONS)
def test_a_result_at_a_point_warns_that_nothing_varies(name):
    with pytest.warns(UserWarning, match="holds no invariant"):
        OPERATIONS[name](C.evaluate(PRIMES_POINT))


def test_a_series_that_would_blow_up_is_refused():
    with pytest.raises(SizeLimitError, match="lower order"):
        C.series("s_1_4", 1000)
    with pytest.raises(SizeLimitError, match="take one entry"):
        SEVEN.coefficients(inverse="recursive").soft_limit(4, order=25)


def test_a_closed_form_is_refused_by_name_as_a_pole_or_a_value():
    pole = SIX.formula("s_46")
    for use in (F.residue, lambda x: F.series(x, 0), lambda x: F.subs("s_1_2", x)):
        with pytest.raises(ChyError, match=r"closed form is not taken here; give its to_sympy"):
            use(pole)
    assert F.residue(pole.to_sympy()).equals(F.residue("s_46"))
