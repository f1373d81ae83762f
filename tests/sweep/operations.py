"""What a draw does to a result, and what the oracle does in its place.

An operation takes a `State` and a random generator. It gives a `Step`, or None if it does not
apply. The oracle follows docs/closed-forms.md and docs/algebra.md, and never looks at a formula.
"""

import operator
import pickle
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import sympy

from chy_symbolic import ClosedForm, WordMatrix, load

from . import motions
from .kinds import KINDS, PRIME, State
from .kinematics import SpinorPoint, independent
from .plain import derivatives, expansions, value_of_tree

SYMBOLS = sympy.symbols("x y \u03c4 m_t lambda")
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
OPERATIONS = {}
_TOO_LONG = "too many terms"


@dataclass(frozen=True)
class Step:
    text: str
    apply: Callable[[ClosedForm], ClosedForm]
    state: State
    """What the oracle knows afterwards."""
    refusal: str | None = None
    """A pattern for the message with which the package may refuse."""
    must_refuse: bool = False


def operation(weight):
    def register(function):
        OPERATIONS[function.__name__] = function, weight
        return function

    return register


def _number(generator):
    """Return a fraction, now and then one that is longer than a line."""
    digits = generator.choice((3, 3, 3, 20, 110))
    top, bottom = (generator.randint(10 ** (digits - 1), 10**digits) for _ in range(2))
    return sympy.Rational(generator.choice((-1, 1)) * top, bottom)


def _at(expression, point):
    return value_of_tree(sympy.sympify(expression), point.__getitem__)


def _other_variables(state):
    """Return the variables that are neither kinematics nor masses, such as x, z_1, A_1234 or N."""
    return [x for x in state.result.variables if not re.match(r"(s|pp|a|b|m)_r?\d", x)]


def _has_free_invariants(state):
    return state.free and state.massive is None and "mass set" not in state.history


def _all_free(state):
    return state.free == independent(state.process.points)


def _with_all_free(state):
    """Return the state beside an operand that has none of its substitutions."""
    if _all_free(state):
        return state
    # The manual does not say which of them the sum still remembers, so no step relies on that.
    return state.after("mixed", free=independent(state.process.points))


def _channels(state):
    n = state.process.points
    sets = (x for size in range(2, n // 2 + 1) for x in combinations(range(1, n + 1), size))
    return ["s_" + "_".join(map(str, x)) for x in sets]


def _slopes(state, name):
    """Return how an invariant depends on each free one. It is linear, so any point will do."""
    point = SpinorPoint(state.process, 0)

    def value(x):
        return (x | state.locus(x))[name]

    slopes = {x: value(point | {x: point[x] + 1}) - value(point) for x in state.free}
    return {x: slope for x, slope in slopes.items() if slope}


def _solver(state, name, variable):
    """Return a function that changes one variable of a point so that `name` gets a value."""
    slope = 1 if name == variable else _slopes(state, name)[variable]

    def moved(point, value):
        start = point | {variable: Fraction(0)}
        return point | {variable: (value - (start | state.locus(start))[name]) / slope}

    return moved


def _composed(state, move, *facts, fixed=()):
    """Return the state of the function whose argument is first moved."""
    return state.after(
        *facts,
        oracle=lambda point: state.oracle(move(point)),
        locus=lambda point: state.locus(move(point)),
        free=tuple(x for x in state.free if x not in fixed),
    )


# Arithmetic


def _combined(state, generator, operand, text, values, **expected):
    sign, is_right = generator.choice("+-*/"), generator.random() < 0.3

    def combine(own, other):
        return OPERATORS[sign](other, own) if is_right else OPERATORS[sign](own, other)

    def oracle(point):
        own, other = state.oracle(point), values(point)
        size = max(len(own), len(other))
        return [combine(own[k % len(own)], other[k % len(other)]) for k in range(size)]

    text = f"({text}) {sign} r" if is_right else f"r {sign} ({text})"
    return Step(text, lambda r: combine(r, operand), state.after(oracle=oracle), **expected)


def _with_sympy(state, generator, operand):
    return _combined(state, generator, operand, str(operand), lambda point: [_at(operand, point)])


@operation(5)
def with_numbers_and_symbols(state, generator):
    x, y = generator.sample(SYMBOLS, 2)
    a, b = _number(generator), _number(generator)
    choices = a, x, a * x + b, (x + a) / (y**2 + b), x**12 / 5, a + sympy.I, sympy.I * a
    return _with_sympy(state, generator, generator.choice(choices))


@operation(3)
def with_kinematics(state, generator):
    if state.history & {"evaluated", "mass set"}:
        return None
    names = _channels(state)
    if state.massive is not None:
        names += [x for x in state.result.variables if re.match(r"[ab]_\d_\d", x)]
    if "momenta" in state.history:
        names += [x for x in state.result.variables if x.startswith("pp_")]
    first, second = map(sympy.Symbol, generator.sample(names, 2))
    state = _with_all_free(state)
    if generator.random() < 0.3:
        return _with_sympy(state.after("long"), generator, first**12 / 5)
    return _with_sympy(state, generator, generator.choice((first, first / second + 2)))


@operation(3)
def with_another_result(state, generator):
    if state.history & {"evaluated", "mass set"}:
        return None
    fitting = [
        name
        for name, start in KINDS.items()
        if start().process == state.process
        and start().result.shape in ((), (1, 1))
        and not start().history
        and start().massive in (None, state.massive)
    ]
    if not fitting:
        return None
    other = KINDS[name := generator.choice(fitting)]()
    return _combined(
        _with_all_free(state),
        generator,
        other.result,
        name,
        other.oracle,
        refusal="in brackets in one part, and a symbol in another",
    )


@operation(1)
def with_itself(state, generator):
    return _combined(
        state,
        generator,
        state.result + 1,
        "r + 1",
        lambda x: [value + 1 for value in state.oracle(x)],
    )


@operation(2)
def power(state, generator):
    if state.result.shape not in ((), (1, 1)):
        return None
    k = generator.choice((-2, -1, 2, 3))
    after = state.after(oracle=lambda point: [x**k for x in state.oracle(point)])
    return Step(f"r ** {k}", lambda r: r**k, after)


@operation(1)
def long_chain(state, generator):
    if state.result.shape not in ((), (1, 1)) or len(state.result.export()) > 800:
        return None
    is_fraction = generator.random() < 0.5
    count = 45 if is_fraction else 120

    def repeated(value, x):
        for k in range(1, count + 1):
            value = 1 / (value + k) if is_fraction else value * x + k
        return value

    after = state.after("long", oracle=lambda point: [repeated(state.oracle(point)[0], point["x"])])
    text = f"{count} steps of r = {'1/(r + k)' if is_fraction else 'r*x + k'}"
    return Step(text, lambda r: repeated(r, SYMBOLS[0]), after)


def _rows(values, width):
    return [values[k : k + width] for k in range(0, len(values), width)]


@operation(2)
def transpose(state, generator):
    if not isinstance(state.result, WordMatrix):
        return None
    width = len(state.result.columns)

    def oracle(point):
        return [
            x for column in zip(*_rows(state.oracle(point), width), strict=True) for x in column
        ]

    return Step("r.T", lambda r: r.T, state.after(oracle=oracle))


@operation(2)
def matrix_product(state, generator):
    if not isinstance(state.result, WordMatrix) or "product" in state.history:
        return None
    width = len(state.result.columns)

    def oracle(point):
        rows = _rows(state.oracle(point), width)
        return [sum(x * (y + 1) for x, y in zip(a, b, strict=True)) for a in rows for b in rows]

    return Step("r @ (r + 1).T", lambda r: r @ (r + 1).T, state.after("product", oracle=oracle))


@operation(6)
def entry(state, generator):
    if len(state.result.shape) < 2 or state.result.shape == (1, 1):
        return None
    rows, columns = state.result.rows, state.result.columns
    row, column = generator.choice(rows), generator.choice(columns)
    place = rows.index(row) * len(columns) + columns.index(column)
    after = state.after(oracle=lambda point: [state.oracle(point)[place]])
    return Step(f"r.entry({row}, {column})", lambda r: r.entry(row, column), after)


# Substitution and evaluation


def _substitution(values, after, **expected):
    return Step(f"r.subs({values})", lambda r: r.subs(values), after, **expected)


@operation(4)
def subs_of_symbols(state, generator):
    if not (names := _other_variables(state)):
        return None
    values = {}
    for name in generator.sample(names, min(len(names), generator.choice((1, 2, 99)))):
        x = generator.choice(SYMBOLS)
        choices = [_number(generator), _number(generator) * x + 1, 1 / (x + _number(generator))]
        if _has_free_invariants(state) and _all_free(state) and "mixed" not in state.history:
            choices.append(_number(generator) * sympy.Symbol(generator.choice(state.free)))
        values[name] = generator.choice(choices)
    after = _composed(state, lambda point: point | {k: _at(x, point) for k, x in values.items()})
    return _substitution(values, after)


def _fixing(state, generator, name):
    """Give an invariant or a product of momenta a value, by the first free invariant in it."""
    if not _has_free_invariants(state) or "mixed" in state.history:
        return None
    if not (slopes := _slopes(state, name)):
        return None
    variable = next(iter(slopes))
    choices = [_number(generator), generator.choice(SYMBOLS) + _number(generator)]
    if name == variable and len(state.free) > 1:
        other = generator.choice([x for x in state.free if x != name])
        choices.append(_number(generator) * sympy.Symbol(other) + 1)
    value, moved = generator.choice(choices), _solver(state, name, variable)
    after = _composed(state, lambda point: moved(point, _at(value, point)), fixed=[variable])
    return _substitution({name: value}, after, refusal="written in momenta")


@operation(5)
def subs_of_an_invariant(state, generator):
    return _fixing(state, generator, generator.choice(_channels(state)))


@operation(12)
def subs_of_a_product(state, generator):
    names = [x for x in state.result.variables if x.startswith("pp_")]
    return _fixing(state, generator, generator.choice(names)) if names else None


@operation(4)
def subs_of_a_mass(state, generator):
    """It gets the value that it has at the point of the draw, whatever is then held fixed."""
    masses = [x for x in state.result.variables if re.fullmatch(r"m_\d", x)]
    if not masses or state.history - {"momenta", "product"}:
        return None
    name = generator.choice(masses)
    return _substitution({name: state.point[name]}, state.after("mass set"))


@operation(3)
def evaluate(state, generator):
    if state.massive or state.history & {"evaluated", "mass set"} or not _all_free(state):
        return None
    point, prime = (
        SpinorPoint(state.process, generator.random(), state.massive),
        generator.choice((None, PRIME)),
    )
    at = point.invariants if state.massive is None else point.spinors
    after = _composed(state, lambda x: x | point.given, "evaluated", fixed=state.free)
    text = f"r.evaluate({at}, prime={prime})"
    return Step(text, lambda r: r.evaluate(at, prime=prime), after.after(prime=prime, massive=None))


# Derivatives, residues and series


@operation(5)
def diff(state, generator):
    names = _other_variables(state)
    if _has_free_invariants(state):
        ours = [x for x in state.result.variables if x.replace("pp_", "s_") in state.free]
        names += generator.sample(ours, min(len(ours), 3))
    if not names or "second derivative" in state.history:
        return None
    name = generator.choice(names)
    variable = name.replace("pp_", "s_")
    scale = 1 if name == variable else 2

    def oracle(point):
        slopes = derivatives(lambda x: state.oracle(point | {variable: x}), point[variable])
        return [scale * x for x in slopes]

    fact = "second derivative" if "derivative" in state.history else "derivative"
    return Step(f"r.diff({name!r})", lambda r: r.diff(name), state.after(fact, oracle=oracle))


@operation(12)
def diff_by_a_mass(state, generator):
    """The independent products of momenta are held fixed."""
    names = state.result.variables
    masses = [x for x in names if re.fullmatch(r"m_\d", x)]
    if state.massive is not None or state.history - {"momenta"} or not _all_free(state):
        return None
    if not masses or not any(x.startswith("pp_") for x in names):
        return None
    name = generator.choice(masses)
    line = f"s_{name[2]}_{state.process.points + 1 - int(name[2])}"

    def oracle(point):
        def at_mass(mass):
            shifted = point[line] + 2 * (mass**2 - point[name] ** 2)
            return state.oracle(
                point | {name: mass} | ({line: shifted} if line in state.free else {})
            )

        return derivatives(at_mass, point[name])

    return Step(
        f"r.diff({name!r})", lambda r: r.diff(name), state.after("derivative", oracle=oracle)
    )


def _pole(state, generator):
    """Return a pole, the keyword `varying`, and the variable that varies."""
    # The oracle expands only once, and the package may take minutes for what is long written out.
    if state.history & {"series", "long"} or state.prime:
        return None
    if state.massive is not None and "mass set" in state.history:
        return None
    names = [x for x in _other_variables(state) if sympy.Symbol(x) in SYMBOLS]
    if names and generator.random() < 0.5:
        return (name := generator.choice(names)), {}, name
    if not _has_free_invariants(state) or "mixed" in state.history:
        return None
    divisors = re.findall(r"/\(?(s(?:_\d+)+)[^ _\d]", state.result.export())
    name = generator.choice(divisors or _channels(state))
    if not (slopes := list(_slopes(state, name))):
        return None
    if generator.random() < 0.5:
        return name, {}, slopes[-1]
    return name, {"varying": (variable := generator.choice(slopes))}, variable


@operation(4)
def residue(state, generator):
    if not (pole := _pole(state, generator)):
        return None
    name, keywords, variable = pole
    moved = _solver(state, name, variable)

    def oracle(point):
        return [x[-1] for x in expansions(lambda t: state.oracle(moved(point, t)), 0)]

    def apply(result):
        found = result.residue(name, **keywords)
        if keywords and is_simple():
            assert found.equals(result.residue(name)), "it depends on which variable varies"
        return found

    def is_simple():
        terms = expansions(lambda t: state.oracle(moved(state.point, t)), 0)
        return all(min(x) == -1 for x in terms)

    after = _composed(state, lambda x: moved(x, 0), "series", fixed=[variable]).after(oracle=oracle)
    return Step(f"r.residue({name!r}, **{keywords})", apply, after, _TOO_LONG)


@operation(3)
def series(state, generator):
    if not (pole := _pole(state, generator)):
        return None
    (name, keywords, variable), order = pole, generator.choice((0, 1, 2))
    moved = _solver(state, name, variable)

    def oracle(point):
        small = (point | state.locus(point))[name]
        terms = expansions(lambda t: state.oracle(moved(point, t)), order)
        return [sum(c * small**k for k, c in x.items()) for x in terms]

    text = f"r.series({name!r}, {order}, **{keywords})"
    after = state.after("series", oracle=oracle)
    return Step(text, lambda r: r.series(name, order, **keywords), after, _TOO_LONG)


def _can_move_spinors(state):
    has_brackets = any(re.match("[ab]_", x) for x in state.result.variables)
    is_plain = not state.history & {"series", "long", "mass set"}
    return state.massive == () and has_brackets and is_plain


def _with_heading(text, apply, state, oracle):
    """Return a step whose oracle is given the heading of the result, which names the path."""
    headings = []

    def applied(result):
        headings.append(re.sub(r"\s*\n#\s*", " ", (found := apply(result)).export()))
        return found

    after = state.after("series", oracle=lambda point: oracle(point, headings[0]))
    return Step(text, applied, after, "too long|products of polarisations")


@operation(12)
def limit_of_brackets(state, generator):
    if not _can_move_spinors(state) or state.process.points < 5:
        return None
    i, j = generator.sample(range(1, state.process.points + 1), 2)
    unused = [x for x in SYMBOLS if x.name not in state.result.variables]
    if len(unused) < 2:
        return None
    small, share = (x.name for x in generator.sample(unused, 2))
    is_soft, order = generator.random() < 0.5, generator.choice((-1, 0, 1))

    def oracle(point, heading):
        kind, *legs = re.search(r"The (\w+) spinors of (\d) and (\d) take", heading).groups()
        recoil = motions.KINDS[kind], tuple(map(int, legs))

        def moved(size):
            if is_soft:
                return motions.soft(point, i, *recoil, size)
            return motions.collinear(point, i, j, *recoil, point[share], size)

        terms = expansions(lambda t: state.oracle(moved(t)), order)
        return [sum(c * point[small] ** k for k, c in x.items()) for x in terms]

    limit = operator.methodcaller("soft_limit", i, order=order, symbol=small)
    if not is_soft:
        options = {"order": order, "symbol": small, "fraction": share}
        limit = operator.methodcaller("collinear_limit", i, j, **options)
    return _with_heading(f"{limit}(r)", limit, state, oracle)


@operation(12)
def series_in_a_bracket(state, generator):
    if not _can_move_spinors(state):
        return None
    brackets = [x for x in state.result.variables if re.fullmatch(r"[ab]_\d_\d", x)]
    pole = generator.choice(brackets + [x for x in _channels(state) if x.count("_") > 2])
    order = generator.choice((0, 1))

    def oracle(point, heading):
        shift = re.search(r"square spinor of (\d) and the angle spinor of (\d)", heading)
        i, j = map(int, shift.groups())
        terms = expansions(lambda t: state.oracle(motions.shifted(point, i, j, pole, t)), order)
        return [sum(c * point[pole] ** k for k, c in x.items()) for x in terms]

    def apply(result):
        if order == 0:
            residue, leading = result.residue(pole), result.series(pole, -1)
            if leading.equals(0):
                assert residue.equals(result * sympy.Symbol(pole)), "the residue differs"
        return result.series(pole, order)

    return _with_heading(f"r.series({pole!r}, {order})", apply, state, oracle)


@operation(1)
def what_brackets_do_not_allow(state, generator):
    if not any(re.match("[ab]_", x) for x in state.result.variables):
        return None
    steps = {
        "r.diff('s_1_2')": lambda r: r.diff("s_1_2"),
        "r.subs('s_1_2', 3)": lambda r: r.subs("s_1_2", 3),
    }
    if state.massive and (mass := f"m_{state.massive[0]}") in state.result.variables:
        u = sympy.Symbol("u")
        steps[f"r.subs({mass!r}, u).diff(u)"] = lambda r: r.subs(mass, u).diff(u)
    text, apply = generator.choice(list(steps.items()))
    return Step(text, apply, state, "brackets|spinors", must_refuse=True)


# The same function, written another way


@operation(5)
def rewrite(state, generator):
    if not any(re.match("(s|pp)_", x) for x in state.result.variables):
        return None
    if "momenta" in state.history or generator.random() < 0.2:
        return Step("r.rewrite('independent')", lambda r: r.rewrite("independent"), state)
    return Step("r.rewrite('momenta')", lambda r: r.rewrite("momenta"), state.after("momenta"))


@operation(3)
def rewrite_with_some_masses(state, generator):
    """The draw goes on at a point where the other lines have no mass."""
    lines = range(1, state.process.pairs + 1)
    has_invariants = any(x.startswith("s_") for x in state.result.variables)
    if state.history or state.massive is not None or not lines or not has_invariants:
        return None
    massive = [a for a in lines if generator.random() < 0.5]
    point = SpinorPoint(state.process, state.point.seed, massless=set(lines) - set(massive))
    return Step(
        f"r.rewrite('momenta', massive={massive})",
        lambda r: r.rewrite("momenta", massive=massive),
        state.after("momenta", "mass set", point=point),
    )


@operation(3)
def simplify(state, generator):
    if len(state.result.export()) > (1500 if state.massive is None else 4000):
        return None
    return Step("r.simplify()", lambda r: r.simplify(), state, _TOO_LONG)


@operation(3)
def through_sympy(state, generator):
    if state.result.nested or len(state.result.shape) == 1 or len(state.result.export()) > 1500:
        return None

    def apply(result):
        copy = result.to_sympy()
        assert result.equals(copy), "it is said to differ from its own SymPy form"
        assert not (result + 1).equals(copy), "it is said to equal another function"
        return (result + copy) / 2

    return Step("(r + r.to_sympy()) / 2, with equals", apply, state)


def reloaded(result):
    with tempfile.TemporaryDirectory() as folder:
        result.save(path := Path(folder, "result.json"))
        return load(path)


@operation(2)
def save_and_load(state, generator):
    return Step("load(saved r)", reloaded, state)


@operation(1)
def pickled(state, generator):
    return Step("unpickled r", lambda r: pickle.loads(pickle.dumps(r)), state)


@operation(2)
def with_text(state, generator):
    text, same = generator.choice(
        [(r"\frac{x}{2} + y^{2}", "x/2 + y**2"), ("3 x s_2_3 - y", "3*x*s_2_3 - y")][
            : 2 if _has_free_invariants(state) and _all_free(state) and not state.prime else 1
        ]
    )
    operand = sympy.sympify(same)
    return _combined(state, generator, text, text, lambda point: [_at(operand, point)])


@operation(2)
def plus_its_own_export(state, generator):
    """Add the result to itself, once as text that the reader has to take back."""
    format = generator.choice(("text", "mathematica"))
    if not is_readable(state.result) or len(state.result.export()) > 4000:
        return None
    doubled = state.after(oracle=lambda point: [2 * x for x in state.oracle(point)])
    return Step(f"r + r.export({format!r})", lambda r: r + r.export(format), doubled)


def is_readable(result):
    """Tell whether the export holds only statements, and no general sum or list of rules."""
    return "sum" not in re.sub("#.*", "", result.export()) and "->" not in result.export(
        "mathematica"
    )
