from itertools import combinations

import pytest
import sympy
from helpers import at, generic

from chy_symbolic import ChyError, Process

POINT = at(generic(6))
Z = {sympy.Symbol(f"z_{k}"): sympy.Rational(k**3, k + 2) for k in range(1, 7)}


def value(form, z=Z):
    return form.evaluate(POINT).to_sympy().xreplace(z)


def test_phi_is_the_derivative_of_the_equations():
    f, phi = (
        form.evaluate(POINT).to_sympy() for form in (Process(6).equations(), Process(6).phi())
    )
    for a in range(1, 7):
        for b, z in enumerate(Z, 1):
            assert f[f"f_{a}"].diff(z).xreplace(Z) == phi[f"Phi_{a}_{b}"].xreplace(Z)


def test_three_equations_depend_on_the_others():
    f = [x.xreplace(Z) for x in Process(6).equations().evaluate(POINT).to_sympy().values()]
    moments = [sum(z**power * x for z, x in zip(Z.values(), f, strict=True)) for power in range(4)]
    assert moments[:3] == [0, 0, 0] and moments[3] != 0


def test_the_polynomial_form_lies_in_the_ideal():
    elimination = Process(6).eliminate(at=POINT)
    unknowns = sympy.symbols("z_3 z_4 t")
    for h in Process(6).equations(polynomial=True).evaluate(POINT).to_sympy().values():
        h = h.subs(elimination.t, unknowns[-1])
        assert h != 0 and sympy.reduced(h, elimination.groebner_basis, *unknowns)[1] == 0


def test_j_does_not_depend_on_the_deleted_rows():
    """It holds on solutions, so choose invariants for which Z is one."""
    pairs = list(combinations(range(1, 7), 2))
    z, s = [None, *Z.values()], {pair: sympy.Symbol(f"x{pair}") for pair in pairs}
    conditions = [
        sum(s[min(i, j), max(i, j)] * weight(i, j) for j in range(1, 7) if j != i)
        for i in range(1, 7)
        for weight in (lambda i, j: 1, lambda i, j: 1 / (z[i] - z[j]))
    ]
    solved = sympy.solve(conditions, list(s.values()))
    free = {x: k**2 + 1 for k, x in enumerate(s.values()) if x not in solved}
    point = {pair: str(solved.get(x, x).subs(free)) for pair, x in s.items()}
    choices = [((1, 2, 3), (1, 2, 3)), ((2, 4, 6), (1, 2, 5)), ((5, 3, 4), (6, 1, 3)), (None, None)]
    jacobians = (Process(6).jacobian(rows=rows, columns=columns) for rows, columns in choices)
    (only,) = {form.evaluate(point).to_sympy().xreplace(Z) for form in jacobians}
    assert only != 0
    with pytest.raises(ChyError, match="three distinct"):
        Process(6).jacobian(rows=(1, 1, 2))


def test_moebius_weights():
    """J has its weight only on solutions."""
    process = Process(6, 3)
    moved = {symbol: (2 * z + 3) / (5 * z + 8) for symbol, z in Z.items()}
    scale = sympy.prod(5 * z + 8 for z in Z.values())
    for factor in (process.cyclic_factor("251346"), process.integrand()):
        assert sympy.expand(value(factor, moved) - scale**2 * value(factor)) == 0 != value(factor)
    jacobian = process.jacobian().evaluate(POINT).to_sympy()
    for solution in process.solve(at=POINT, digits=15):
        z = dict(zip(Z, map(complex, solution), strict=True))
        image = {symbol: (2 * x + 3) / (5 * x + 8) for symbol, x in z.items()}
        ratio = (
            jacobian.subs(image) * sympy.prod(5 * x + 8 for x in z.values()) ** 4 / jacobian.subs(z)
        )
        assert complex(ratio) == pytest.approx(1, rel=1e-6)
