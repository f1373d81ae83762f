"""Users get their own symbols back, and distinct ones stay distinct in every format."""

import pickle
import re
from random import Random

import pytest
import symengine
import sympy
from helpers import DATA, PRIMES_POINT, at, generic, named_values, slow

from chy_symbolic import ChyError, Process, load
from examples import (
    AWKWARD,
    form_defines,
    form_output,
    form_values,
    mathematica_get,
    python_module,
)

C, ENTRY = Process(6, 3).coefficients(inverse="compact"), ("123465", "125346")
# Each symbol has its own power, and i is there too, so that any mix-up changes the value.
MIXED = sympy.I * sympy.Add(*(x**k for k, x in enumerate(AWKWARD, 1)))
MIXTURE = Process(4).kernel().subs({"s_1_2": MIXED})


@pytest.mark.parametrize(
    "x",
    [
        sympy.Symbol("tau", real=True),
        sympy.Symbol("\u03c4"),
        sympy.Dummy(positive=True),
        sympy.Symbol("I"),
        sympy.Symbol("z1"),
        sympy.Symbol("s12"),
        sympy.Symbol("s_1_2", positive=True),
    ],
    ids=ascii,
)
def test_a_symbol_comes_back(x, tmp_path):
    entry, s12 = C.entry(*ENTRY), sympy.Symbol("s_1_2")
    slope = entry.rewrite("independent")[ENTRY].diff(s12)
    entry.subs({"s_1_2": x}).save(tmp_path / "c.json")
    for result in (load(tmp_path / "c.json"), pickle.loads(pickle.dumps(entry.subs({s12: x})))):
        result = result.rewrite("independent")
        for found in (result[ENTRY].diff(x), result.diff(x)[ENTRY]):
            assert sympy.expand(found.xreplace({x: s12}) - slope) == 0 != slope


def test_a_symbol_that_has_dropped_out_is_still_a_variable():
    x, entry = sympy.Symbol("x"), ("1234", "1234")
    slope = Process(4).kernel().subs({"s_1_2": 3 * x}).diff(x)
    assert slope[entry] == 3
    assert slope.subs({x: 5})[entry] == slope[entry]
    assert slope.diff(x)[entry] == 0
    with pytest.raises(ChyError, match="not a variable here"):
        slope.diff("y")


def test_two_spellings_of_one_invariant_are_refused():
    with pytest.raises(ChyError, match="stand for s_1_2"):
        C.subs({"s_1_3": sympy.Symbol("s12") - sympy.Symbol("s_1_2", real=True)})


def test_a_sum_returns_the_users_symbol_for_an_invariant():
    process, s = Process(4), sympy.Symbol("s12", positive=True)
    factors = process.parke_taylor(1234), process.parke_taylor(1243)
    assert process.eliminate().sum(*factors, s**3) == s**2


def test_our_names_give_way_in_sympy():
    m = sympy.Symbol("m_2")
    result = C.entry(*ENTRY).subs({"s_1_2": m}).rewrite("momenta")
    named = [x for x in result[ENTRY].free_symbols if x.name == "m_2"]
    assert len(named) == 2 and {"m_2", "um_2"} < set(result.variables)
    assert result.subs({m: 2}).evaluate(PRIMES_POINT)[ENTRY] == sympy.Rational(47600, 33)


def test_sympy_symengine_and_json_keep_symbols_apart(tmp_path):
    MIXTURE.save(tmp_path / "s.json")
    assert load(tmp_path / "s.json") == MIXTURE
    assert load(tmp_path / "s.json")[1234, 1234] == MIXED
    assert len(MIXTURE.to_symengine().free_symbols) == len(set(MIXTURE.variables)) == len(AWKWARD)
    assert C.subs({"s_1_2": symengine.Symbol("x")}) == C.subs({"s_1_2": sympy.Symbol("x")})


@pytest.mark.parametrize(
    ("format", "name", "unit"), [("text", r"\w+", "I"), ("latex", r"\S+", "i")]
)
def test_documents_keep_symbols_apart(format, name, unit):
    total = sympy.Add(*(x**2 for x in AWKWARD))
    text = Process(4).kernel().subs({"s_1_2": total}).export(format)
    names = re.findall(rf"({name})(?:\*\*2|\^\{{2\}})", text)
    assert text.isascii() and len(set(names) - {unit}) == len(AWKWARD)


def test_programs_keep_symbols_apart(tmp_path):
    values = list(range(2, 2 + len(AWKWARD)))
    given = dict(zip(MIXTURE.variables, values, strict=True))
    expected = MIXTURE.subs(given)[1234, 1234] / sympy.I
    assert expected.is_Integer
    found = python_module(tmp_path, MIXTURE)["evaluate"](given)[0][0]
    assert found == pytest.approx(1j * int(expected)) == MIXTURE.compile()(values)[0, 0]

    def inputs(format):
        listed = re.search(
            r"(?:numbers|#include): ([\w\s,*]*?)(?:\*\)|\* chyden)", MIXTURE.export(format)
        )
        return dict(zip(re.findall(r"\w+", listed[1]), values, strict=True))

    names = {sympy.Symbol(x): k for x, k in inputs("mathematica").items()}
    assert not {"E", "N", "D", "Pi", "Gamma", "Sin", "I", "s1x3"} & set(inputs("mathematica"))
    assert {"x", "x1", "tau", "Lambda", "m2"} < set(inputs("mathematica"))
    mathematica_get(MIXTURE, names)
    assert names[sympy.Symbol("S1234x1234")] == sympy.I * expected
    program = "#include- s.h\n" + form_defines(inputs("form")) + "#call chySubstitute"
    assert form_values(form_output(tmp_path, program, s=MIXTURE)) == {
        "S1234x1234": f"{expected}*i_"
    }


def test_the_version_two_sample_still_opens():
    saved, tau = load(DATA / "version_2" / "symbols.json"), sympy.Symbol("\u03c4", positive=True)
    assert {tau, sympy.Symbol("m_2", positive=True)} < saved[ENTRY].free_symbols
    assert saved.subs({tau: 2}).evaluate(PRIMES_POINT)[ENTRY] == sympy.Rational(47600, 33)


class Chain:
    """A closed form, beside the same expression in plain SymPy and the independent invariants."""

    STARTS = (
        lambda: C.entry(*ENTRY),
        lambda: Process(6, 3).coefficients(inverse="recursive").entry("142365", "134256"),
        lambda: Process(6, 3).right_inverse(inverse="compact", form="nested").entry(143256, 132546),
    )
    INVARIANTS = sympy.symbols(list(PRIMES_POINT))

    def __init__(self, seed, folder):
        self.random, self.path = Random(seed), folder / "chain.json"
        self.result = self.random.choice(self.STARTS)()
        self.plain = self.written(self.result.rewrite("independent"))
        self.symbols = self.random.sample(AWKWARD, 4)

    def written(self, result):
        expression = result.to_sympy()[0, 0]
        for name, x in reversed(result.definitions):
            expression = expression.xreplace({name: x})
        return expression

    def variable(self):
        return self.random.choice(sorted(self.plain.free_symbols, key=sympy.srepr))

    def subs(self):
        a, b = self.random.choices(self.symbols + self.INVARIANTS[:2], k=2)
        k = self.random.randint(50, 99)
        values = {self.variable(): self.random.choice([k, a, k * a + b, a**2 / (b + k)])}
        self.result, self.plain = self.result.subs(values), self.plain.xreplace(values)

    def diff(self):
        x = self.variable()
        self.result, self.plain = self.result.diff(x), self.plain.diff(x)

    def rewrite(self):
        momenta = self.result.rewrite("momenta")
        if "m_3" in momenta.variables:
            momenta = momenta.subs({"m_3": self.random.choice([7, sympy.Dummy()])})
        self.result = momenta
        self.reload()
        self.result = self.result.rewrite("independent")

    def reload(self):
        self.result.save(self.path)
        assert load(self.path) == self.result
        self.result = load(self.path)

    def evaluate(self):
        s = generic(6, self.random.randrange(100))
        self.result = self.result.evaluate(at(s))
        self.plain = self.plain.xreplace(self.numbers(s))

    def numbers(self, s):
        return {sympy.Symbol(name): sympy.Rational(x) for name, x in named_values(s).items()}

    def check(self):
        values = self.numbers(generic(6, 100))
        values |= {x: sympy.Integer(self.random.randint(100, 10**4)) for x in self.symbols}
        assert self.written(self.result).xreplace(values) == self.plain.xreplace(values)


@pytest.mark.filterwarnings("ignore:.*changes nothing")
@pytest.mark.parametrize("seeds", [range(20), slow(range(20, 200))], ids=str)
def test_random_chains_agree_with_sympy(seeds, tmp_path):
    for seed in seeds:
        chain = Chain(seed, tmp_path)
        steps = ["subs"] * 4 + ["diff", "rewrite", "reload", "evaluate"]
        for step in chain.random.sample(steps, 7):
            if chain.plain.free_symbols:
                getattr(chain, step)()
                chain.check()
