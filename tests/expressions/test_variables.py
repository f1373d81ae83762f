"""A variable's meaning does not depend on its spelling."""

import json

import pytest
import sympy
from helpers import at, generic

from chy_symbolic import Process, load
from chy_symbolic.results.closed_form import formulas_of

ENTRY = "132546", "143256"


def roles(result):
    formulas = formulas_of(result)
    names = [*formulas.free_names, *(name for name, _ in formulas.statements)]
    return {str(name): (name.role, name.head, name.orders) for name in names}


def test_each_variable_knows_what_it_is(tmp_path):
    integrand = Process(6, 3).integrand(inverse="recursive", form="nested")
    result = integrand.subs({"z_1": sympy.Symbol("x_1")}).rewrite("momenta").diff("pp_1_3")
    names = "pp_1_2", "m_2", "z_2", "A_123456", "x_1", "Aext_132456", "d1Ehat"
    assert [roles(result)[x][0].name for x in names] == (
        ["PRODUCT", "MASS", "PUNCTURE", "AMPLITUDE", "SYMBOL", "DEFINITION", "DEFINITION"]
    )
    for saved in (integrand, result):
        saved.save(tmp_path / "e.json")
        assert roles(load(tmp_path / "e.json")) == roles(saved)


@pytest.mark.parametrize("name", ["m_3", "pp_1_4", "D_7", "A_123456", "SA_1"])
def test_a_users_symbol_stays_their_own(name, tmp_path):
    x, s = sympy.Symbol(name), generic(6)
    f = Process(6, 3).bcj_matrix().subs({"s_1_4": x**2, "s_4_6": 5})
    f.save(tmp_path / "f.json")
    for result in (f, load(tmp_path / "f.json")):
        assert result.evaluate(at(s))[ENTRY] == x**2 / 5


@pytest.mark.parametrize("name", ["SA_1", "class", "k_1", "X_2", "m_3"])
def test_version_one_files_keep_a_users_symbol(name, tmp_path):
    record = json.loads(Process(4).kernel().export("json")) | {"entries": [[name]]}
    (tmp_path / "s.json").write_text(json.dumps(record))
    saved = load(tmp_path / "s.json").evaluate({"1,2": 1, "2,3": 2})
    assert record["version"] == 1 and saved[1234, 1234] == sympy.Symbol(name)


def test_users_get_plain_strings():
    result = Process(5, 2).integrand()
    names = [*result.variables, *result.compile().variables, *result.definition_graph()]
    names += [x.name for x in result.to_sympy().free_symbols]
    assert set(map(type, names)) == {str}
