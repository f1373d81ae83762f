import json
from random import Random

import pytest
from helpers import INVERSES, PRIME, at, cases, entries, generic, with_values

from chy_symbolic import PoleError, Process, SizeLimitError, limits
from chy_symbolic.algebra.dense import identity
from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.bcj.inverses import symbolic
from chy_symbolic.kinematics.invariants import random_invariants
from chy_symbolic.operations.probing import without_zeros
from chy_symbolic.results.closed_form import formulas_of

FIELD = PrimeField(PRIME)


def modular_entries(matrix):
    return [[FIELD(int(x)) for x in row] for row in entries(matrix)]


@pytest.mark.slow
@pytest.mark.parametrize("inverse", INVERSES)
@pytest.mark.parametrize(("n", "pairs"), [*cases(6, 7), *cases(8, 8)[3:]])
def test_nested_forms_equal_the_direct_computation(n, pairs, inverse):
    process, nested = Process(n, pairs), {"inverse": inverse, "form": "nested"}
    forms = {
        x: getattr(process, x)(**nested) for x in ("right_inverse", "coefficients", "integrand")
    }
    for seed in (1, 2):
        point = at(random_invariants(n, FIELD, Random(seed)))
        for method, form in forms.items():
            direct = getattr(process, method)(inverse=inverse, at=point, prime=PRIME)
            found = form.evaluate(point, prime=PRIME)
            if method == "integrand":
                found, direct = (integrand_value(x, process) for x in (found, direct))
            assert found == direct
        g = modular_entries(forms["right_inverse"].evaluate(point, prime=PRIME))
        f = modular_entries(process.bcj_matrix(at=point, prime=PRIME))
        assert FIELD.multiply(f, g) == identity(FIELD, process.basis_size)


def integrand_value(integrand, process):
    formulas, generator = formulas_of(integrand), Random(0)
    values = {name: FIELD.random(generator) for name in ["I", *formulas.free_names]}
    for name, expression in formulas.statements:
        values[name] = expression.evaluate(values.__getitem__, FIELD)
    return values["Ehat"]


def test_the_form_is_chosen_by_size():
    sizes = [(6, 3), (8, 2), (7, 3), (8, 4)]
    assert [Process(*size).coefficients().nested for size in sizes] == [False, False, True, True]
    with pytest.raises(SizeLimitError, match="nested"):
        Process(8, 3).coefficients(inverse="compact", form="expanded")


@pytest.mark.slow
def test_a_forced_expansion_at_seven_points():
    process, point = Process(7, 3), at(generic(7))
    g = process.right_inverse(inverse="compact", form="expanded")
    direct = process.right_inverse(inverse="compact", at=point, prime=PRIME)
    assert not g.nested and g.evaluate(point, prime=PRIME) == direct


@pytest.mark.slow
@pytest.mark.parametrize("inverse", INVERSES)
def test_one_entry_needs_one_column(inverse, monkeypatch):
    process, point, asked = Process(8, 3), at(generic(8)), []
    column = symbolic.SymbolicInverse.column
    monkeypatch.setattr(
        symbolic.SymbolicInverse,
        "column",
        lambda self, w: asked.append(w) or column(self, w),
    )
    words = "13542687", "13275468"
    entry = process.coefficients(inverse=inverse)[words]
    assert asked == [process.word(words[1])]
    direct = process.coefficients(inverse=inverse, at=point, prime=PRIME)
    assert entry.evaluate(point, prime=PRIME)[words] == direct[words]
    formulas = formulas_of(entry)
    used = {name for _, x in formulas.statements for name in x.names()}
    assert {name for name, _ in formulas.definitions} <= used
    assert len({x for _, x in formulas.definitions}) == len(formulas.definitions)


@pytest.mark.slow
@pytest.mark.parametrize("n", [7, 8])
def test_compact_divisors_are_products_of_linear_factors(n):
    formulas = formulas_of(Process(n, 3).right_inverse(inverse="compact"))
    definitions = dict(formulas.definitions)

    def is_linear_product(base):
        if isinstance(base, str):
            if base.startswith("s_"):
                return True
            base = definitions[base]
        if len(base.terms) == 1:
            return all(is_linear_product(factor) for factor, _ in base.terms[0][1])
        return all(len(p) == 1 and p[0][1] == 1 and p[0][0].startswith("s_") for _, p in base.terms)

    divisors = {base for _, x in formulas.statements for _, p in x.terms for base, k in p if k < 0}
    assert any(str(base).startswith("det_") for base in divisors)
    assert all(map(is_linear_product, divisors))


def test_a_pole_of_a_nested_form_names_the_linear_factor():
    point = at(with_values(7, {(1, 5): 3, (2, 5): -3}))
    with pytest.raises(PoleError, match=r"s_1_5 \+ s_2_5 vanishes"):
        Process(7, 3).coefficients(inverse="compact").evaluate(point)


def test_definitions_use_only_earlier_names():
    record, known = json.loads(Process(7, 3).coefficients().export("json")), set()
    for name, text in record["definitions"]:
        used = set(filter(str.isidentifier, text.translate(dict.fromkeys(b"+-*/()", " ")).split()))
        assert all(x.startswith("s_") or x in known for x in used)
        known.add(name)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "pairs"), [x for x in cases(6, limits.CLOSED_FORM.largest) if x[1] > 2]
)
def test_no_step_of_the_papers_inverse_cancels(n, pairs):
    """So its closed forms skip the random test. The chain of c holds every entry of G.

    With fewer pairs G is 1, and c is S, a product of linear forms.
    """
    c = formulas_of(Process(n, pairs).coefficients(inverse="paper", form="nested"))
    assert without_zeros(c) == c
    assert all(x.terms for _, x in c.results)
