"""The recursive inverse, against F and against the dense product with S."""

import json
import re
from itertools import permutations
from random import Random

import pytest
import sympy
from helpers import DATA, PRIME, ROOT, at, cases, chy, entries, generic, slow, value_of, with_values

from chy_symbolic import PoleError, Process, SizeLimitError, load
from chy_symbolic.algebra.dense import identity
from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.algebra.rational_functions import RationalFunctions
from chy_symbolic.bcj import extension
from chy_symbolic.bcj.at_point import right_inverse
from chy_symbolic.bcj.extension import Extension, equations
from chy_symbolic.bcj.inverses import RECURSIVE
from chy_symbolic.bcj.kernel import SparseKernel, kernel_matrix
from chy_symbolic.bcj.relations import BcjRow, bcj_matrix
from chy_symbolic.expressions.parsing import parse_expression
from chy_symbolic.kinematics.invariants import mask_of, random_invariants, symbolic_invariants
from chy_symbolic.output.saved_names import free_variable
from chy_symbolic.results.closed_form import formulas_of
from chy_symbolic.words.alphabet import Alphabet, barred
from chy_symbolic.words.word import label

FIELD = PrimeField(PRIME)


def random_point(n):
    return random_invariants(n, FIELD, Random(n))


def is_right_inverse(alphabet, s, g):
    f = bcj_matrix(s, alphabet.basis, alphabet.gluon_basis)
    return FIELD.multiply(f, g) == identity(FIELD, alphabet.basis_size)


def holds_whole(n, pairs):
    alphabet, s = Alphabet(n, pairs), random_point(n)
    return is_right_inverse(alphabet, s, right_inverse(alphabet, s, RECURSIVE))


def holds_when_saved(n, pairs, path):
    Process(n, pairs).right_inverse(inverse="recursive").save(path)
    s = random_point(n)
    values = load(path).evaluate(at(s), prime=PRIME)
    g = [[FIELD(int(x)) for x in row] for row in entries(values)]
    return is_right_inverse(Alphabet(n, pairs), s, g)


def holds_on_sampled_rows(n, pairs):
    """F (G a) = a for a random vector a tests whole rows of F G at once."""
    alphabet, s, generator = Alphabet(n, pairs), random_point(n), Random(pairs)
    given = {w: FIELD.random(generator) for w in alphabet.basis}
    # Rows that move the last antiquark, with and without its quark, need every kind of equation.
    # Each letter that moves multiplies the row's length by about n, so only three may.
    moved = {w: w[w.index(n - 1) + 1 : -1] for w in alphabet.basis}
    short = [w for w in moved if len(moved[w]) <= 3 and alphabet.partner(pairs) in moved[w]]
    kinds = ([w for w in short if (pairs in moved[w]) == both] for both in (False, True))
    rows = {w: BcjRow(s, w) for kind in kinds for w in generator.sample(kind, 2)}
    wanted = (u for row in rows.values() for u in row.support())
    values = Extension(s)(equations(alphabet, wanted), given)
    assert len(values) > len(given)
    return all(
        FIELD.sum(row.entry(u) * values[u] for u in row.support() if u in values) == given[w]
        for w, row in rows.items()
    )


@pytest.mark.parametrize(("n", "pairs"), [*cases(4, 8), *map(slow, cases(9, 9))])
def test_f_times_g_is_one(n, pairs):
    assert holds_whole(n, pairs)


@pytest.mark.parametrize(
    ("n", "pairs"), [*cases(4, 7), (8, 4), *map(slow, [*cases(8, 8)[:4], *cases(9, 9)[3:]])]
)
def test_f_times_the_saved_closed_form_is_one(n, pairs, tmp_path):
    assert holds_when_saved(n, pairs, tmp_path / "g.json")


@pytest.mark.parametrize(
    ("n", "pairs"),
    [
        case if case[0] == 10 else slow(case)
        for case in cases(10, 12)
        if case[1] > 2 and case != (12, 4)
    ],
)
def test_f_times_g_on_sampled_rows(n, pairs):
    assert holds_on_sampled_rows(n, pairs)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["y first", "x and y apart"])
def test_a_changed_sign_fails_every_test_of_g(kind, monkeypatch, tmp_path):
    right = extension.kappa

    def wrong(word, moving):
        """Flips the divisor in the equations of one kind."""
        is_divisor = mask_of(extension.moving_letters(Alphabet(len(word), 3), word)) == moving
        flip = is_divisor and bool(moving & 1 << 3) == (kind == "x and y apart")
        return tuple((-sign if flip else sign, mask) for sign, mask in right(word, moving))

    monkeypatch.setattr(extension, "kappa", wrong)
    assert not holds_whole(7, 3)
    assert not holds_when_saved(7, 3, tmp_path / "g.json")
    assert not holds_on_sampled_rows(10, 3)
    assert not Process(6, 3).verify(inverse="recursive", massive=True)


def test_the_number_of_equations():
    alphabets = [Alphabet(*case) for case in [(6, 3), (7, 3), (8, 3), (8, 4), (9, 3), (9, 4)]]
    counts = [len(list(equations(x, x.gluon_basis))) for x in alphabets]
    assert counts == [3, 12, 60, 80, 360, 480]


def test_the_manuals_six_point_equations():
    page = (ROOT / "docs" / "recursive-inverse.md").read_text("utf-8")
    block = "\n".join(re.findall(r"^\$\$(\\tilde.*)[,.]\$\$$", page, re.MULTILINE))
    block = re.sub(r"(?:\\tilde\{A\}|A)\((\d+)\)", r"A_\1", re.sub(r"_\{(\d+)\}", r"_\1", block))
    block = re.sub(r"\\frac\{(.*)\}\{(.*)\}", r"(\1)/(\2)", block)
    alphabet, s = Alphabet(6, 3), random_point(6)
    values = random_symbols(alphabet)
    for line in re.sub(r"([\d)]) A", r"\1*A", block).splitlines():
        name, formula = line.split(" = ")
        values[name] = parse_expression(formula).evaluate(
            lambda x: values[x] if x in values else s.of(mask_of(map(int, x[2:]))), FIELD
        )
    extended = [[values.get(label("A", u), FIELD.zero)] for u in alphabet.gluon_basis]
    f = bcj_matrix(s, alphabet.basis, alphabet.gluon_basis)
    assert FIELD.multiply(f, extended) == [[values[label("A", w)]] for w in alphabet.basis]


def test_the_six_point_coefficients_are_short_and_have_one_pole():
    formulas, s = (
        formulas_of(Process(6, 3).coefficients(inverse="recursive")),
        symbolic_invariants(6),
    )
    assert sum(len(x.names()) for _, x in formulas.statements) < 130
    alphabet = Alphabet(6, 3)
    kernel = kernel_matrix(s, alphabet.gluon_basis, alphabet.gluon_basis)
    c = s.field.multiply(kernel, right_inverse(alphabet, s, RECURSIVE))
    printed = [x.evaluate(lambda name: s.value(name), s.field) for _, x in formulas.results]
    assert printed == [x for row in c for x in row]
    poles = {(factor, k) for x in printed for factor, k in x.factors.items() if k < 0}
    assert poles == set(((s[2, 4] + s.of(mask_of((1, 3, 4)))) ** -1).factors.items())


@pytest.mark.parametrize("n", [6, 7, 8, slow(9)])
def test_the_poles_of_c_are_the_forms_d(n):
    """On a random line in the invariants, for a random sum of the columns."""
    alphabet, line, generator = Alphabet(n, 3), RationalFunctions(["t"]), Random(n)
    (t,) = line.generators
    s = symbolic_invariants(n).over(
        line, lambda _: line(generator.getrandbits(30)) + line(generator.getrandbits(30)) * t
    )
    steps = list(equations(alphabet, alphabet.gluon_basis))
    values = Extension(s)(steps, {w: line.random(generator) for w in alphabet.basis})
    weights = SparseKernel(s, line).times(values, alphabet.gluon_basis)
    poles = {(f, k) for x in weights for f, k in x.factors.items() if k < 0}
    forms = [s.linear(extension.kappa(x.word, x.moving)) for x in steps if x.moving & 1 << 3]
    assert poles == {(f, -1) for form in forms for f in form.factors}
    assert len(poles) == 4 ** (n - 6)


def integrand_by_matrices(alphabet, s, values):
    """i E-hat from the whole of S and G, with the amplitudes and punctures in `values`."""
    words = alphabet.gluon_basis
    amplitudes = [[values[label("A", w)]] for w in alphabet.basis]
    extended = FIELD.multiply(right_inverse(alphabet, s, RECURSIVE), amplitudes)
    weights = FIELD.multiply(kernel_matrix(s, words, words), extended)
    return FIELD.sum(x / cycle(barred(v), values) for v, (x,) in zip(words, weights, strict=True))


def cycle(word, values):
    z = [values[f"z_{k}"] for k in word]
    return FIELD.product(z[k - 1] - z[k] for k in range(len(z)))


def random_symbols(alphabet):
    names = [*(label("A", w) for w in alphabet.basis), *(f"z_{k}" for k in alphabet.letters)]
    generator = Random(0)
    return {name: FIELD.random(generator) for name in names} | {"I": -FIELD.one}


@pytest.mark.parametrize(("n", "pairs"), [(7, 0), (7, 3), (8, 3), (8, 4), slow((9, 4))])
def test_the_integrand_in_sparse_steps_is_the_matrix_product(n, pairs):
    alphabet, s = Alphabet(n, pairs), random_point(n)
    values = random_symbols(alphabet)
    expected = integrand_by_matrices(alphabet, s, values)
    for options in ({}, {"at": at(s), "prime": PRIME, "form": "nested"}):
        integrand = Process(n, pairs).integrand(inverse="recursive", **options)
        assert integrand.nested and value_of(integrand, s, values)["Ehat"] == expected


@pytest.mark.parametrize(("n", "pairs"), [(7, 3), (8, 4)])
def test_the_integrand_as_a_reader_sees_it(n, pairs):
    """The printed equations and the printed rule, with no code of the package's for S or C."""
    alphabet, s = Alphabet(n, pairs), random_point(n)
    values = random_symbols(alphabet)
    expected = integrand_by_matrices(alphabet, s, values)
    text = Process(n, pairs).integrand(inverse="recursive").export()
    *lines, closing = (line for line in text.splitlines() if not line.startswith("#"))
    assert closing.startswith("Ehat = -I * sum over u and v") and "SA_" not in text
    for name, formula in (line.split(" = ") for line in lines):
        values[name] = parse_expression(formula).evaluate(
            lambda x: (
                values[x] if x in values else s.value(free_variable(x, Alphabet(s.points, 0), 2))
            ),
            FIELD,
        )
    total, words = FIELD.zero, [(1, *middle, n - 1, n) for middle in permutations(range(2, n - 1))]
    for u in words:
        extended = values.get(label("A", u), values.get(label("Aext", u), FIELD.zero))
        for v in words if extended else ():
            kernel = FIELD.product(
                FIELD.sum(s[j, k] for j in u[: u.index(k)] if j in v[: v.index(k)])
                for k in range(2, n - 1)
            )
            total += (-1) ** n * kernel * extended / cycle(barred(v), values)
    assert total == expected


def test_the_general_sum_is_shown_only_while_it_holds():
    integrand = Process(7, 3).integrand(inverse="recursive")
    for same in (integrand, integrand.rewrite("momenta")):
        latex = same.export("latex")
        assert latex.count(r"\prod_{k=2}") == 1 and "(SA)" not in latex
    changed = [
        integrand.subs({"s_1_2": 3}),
        integrand.subs({"z_1": 3}),
        integrand.diff("s_1_2"),
        integrand.evaluate(at(generic(7))),
    ]
    for other in changed:
        assert r"\prod" not in other.export("latex") and "sum over u" not in other.export()
    assert "SA" in integrand.export("mathematica")


@pytest.mark.parametrize("method", ["right_inverse", "coefficients", "integrand"])
@pytest.mark.parametrize("inverse", ["paper", "compact", "recursive"])
def test_every_defined_name_is_explained(method, inverse):
    result = getattr(Process(7, 3), method)(inverse=inverse)
    legend = " ".join(x for x in result.export("form").splitlines() if x.startswith("*"))
    heads = {name.split("_")[0] for name, _ in formulas_of(result).statements} - {"Ehat"}
    assert len(heads) > 0 and [x for x in heads if not re.search(rf"\b{x}[_(]", legend)] == []


@pytest.mark.parametrize("method", ["right_inverse", "coefficients"])
def test_single_entries_at_nine_points(method):
    process, alphabet, s = Process(9, 3), Alphabet(9, 3), random_point(9)
    row, column = (1, 4, 7, 5, 3, 6, 2, 8, 9), (1, 4, 5, 3, 7, 6, 2, 8, 9)
    words = alphabet.gluon_basis
    values = Extension(s)(equations(alphabet, words), {column: FIELD.one})
    weights = kernel_matrix(s, [row], words)[0] if method == "coefficients" else None
    expected = FIELD.dot(weights, (values.get(u, 0) for u in words)) if weights else values[row]
    build = getattr(process, method)
    assert build(inverse="recursive", at=at(s), prime=PRIME)[row, column] == int(expected) != 0
    closed = build(inverse="recursive")[row, column]
    assert closed.evaluate(at(s), prime=PRIME)[row, column] == int(expected)


@pytest.mark.parametrize("method", ["right_inverse", slow("coefficients")])
def test_a_forced_expansion_at_seven_points(method):
    build, point = getattr(Process(7, 3), method), at(generic(7))
    expanded = build(inverse="recursive", form="expanded")
    assert not expanded.nested
    assert expanded.evaluate(point, prime=PRIME) == build(
        inverse="recursive", at=point, prime=PRIME
    )


def test_the_exact_sum_gives_back_the_amplitude():
    process = Process(6, 3)
    support, integrand = (
        process.eliminate(at=at(generic(6))),
        process.integrand(inverse="recursive"),
    )
    found = sympy.I * support.sum(process.cyclic_factor("132546"), integrand)
    assert found == sympy.Symbol("A_132546")


def test_a_divisor_that_vanishes_only_modulo_the_prime_is_refused():
    point = at(with_values(7, {(1, 3, 5): 5, (2, 5): 10007 - 5}))
    integrand = Process(7, 3).integrand(inverse="recursive")
    assert "Aext" in integrand.evaluate(point).export()
    with pytest.raises(PoleError, match=r"s_2_5 \+ s_1_3_5 vanishes"):
        integrand.evaluate(point, prime=10007)


def test_work_past_the_limits_is_refused():
    for work in (
        lambda: Process(9, 3).coefficients(inverse="recursive").export(),
        lambda: Process(10, 3).right_inverse(inverse="recursive").export(),
        lambda: Process(10, 3).coefficients(inverse="recursive", at=at(generic(10))).export(),
    ):
        with pytest.raises(SizeLimitError, match="take one entry"):
            work()
    with pytest.raises(SizeLimitError, match="n <= 10"):
        Process(11, 3).integrand(inverse="recursive")
    with pytest.raises(SizeLimitError, match="'recursive'"):
        Process(9, 3).coefficients()


@pytest.mark.slow
def test_only_a_long_result_of_the_papers_inverse_gets_a_hint():
    def hinted(arguments):
        run = chy(*arguments.split())
        assert run.returncode == 0 and "shorter" not in run.stdout
        return "--inverse recursive" in run.stderr

    assert hinted("coefficients -n 6 -q 3")
    assert not hinted("coefficients -n 6 -q 2")
    assert not hinted("integrand -n 7 -q 3 --inverse recursive")
    assert not hinted("coefficients --at examples/six_point.json")


def test_a_version_two_integrand_still_opens():
    path, alphabet, s = DATA / "version_2" / "integrand.json", Alphabet(7, 3), random_point(7)
    saved, values = load(path), random_symbols(alphabet)
    assert json.loads(path.read_text())["version"] == 2 and "sum over u" in saved.export()
    assert value_of(saved, s, values)["Ehat"] == integrand_by_matrices(alphabet, s, values)


def test_a_vanishing_divisor_of_a_step_is_judged_by_the_closed_form():
    """No s_I vanishes here, but s_24 + s_134 does, and the recursion divides by it."""
    s = with_values(6, {(2, 4): 7, (1, 3, 4): -7})
    with pytest.raises(PoleError) as direct:
        Process(6, 3).right_inverse(inverse="recursive", at=at(s))
    with pytest.raises(PoleError) as evaluated:
        Process(6, 3).right_inverse(inverse="recursive").evaluate(at(s))
    assert s.is_generic and str(direct.value) == str(evaluated.value)
