"""Names in LaTeX."""

import re
from itertools import chain

from ...expressions.definitions import Definition
from ...expressions.expression import Expression
from ...expressions.spelling import GREEK, distinct_names, identifier
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.formulas import Formulas, Words
from ...kinematics.brackets import ANGLE
from ...kinematics.sandwiches import Sandwich, sandwich_named

# By the head of a name: its whole form, with the indices as {0} and {1}; or its letter alone.
_PATTERNS = {
    "I": "i",
    "Ehat": r"\hat{{E}}(z,p,\varepsilon)",
    "detPhi": r"\det{{}}'\,\Phi",
    "pp": r"(p_{{{0}}}\!\cdot\!p_{{{1}}})",
    "PfA": r"\mathrm{{Pf}}'A",
    "PfPsi": r"\mathrm{{Pf}}'\Psi",
    "A": "A({0})",
    "Aext": r"\tilde{{A}}({0})",
    "Areduced": "A({0})",
    "C": "C({0},z)",
    "Chat": r"\hat{{C}}({0},z)",
    "Eklt": "E(z)",
    "Asecond": "A'({0})",
}
# These heads have other meanings too, with an index that is no word.
_PATTERNS_OF_WORDS = {"D": "D({0},z)", "m": "m({0}|{1})"}
_HEADS = {
    "AQ": "(AQ)",
    "FFT": "(FF^T)",
    "Finv": r"\tilde{F}",
    "KK": "(KK)",
    "Phi": r"\Phi",
    "Psi": r"\Psi",
    "SG": "(SG)",
    "SA": "(SA)",
    "cA": "(cA)",
}
_VECTORS = {"p": "p", "e": "e", "eP": "e^{+}", "eM": "e^{-}"}
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_VARIANTS = "varepsilon vartheta varpi varrho varphi ell hbar"
_GREEK = {x: f"\\{x}" for x in (*GREEK, *_CAPITALS.split(), *_VARIANTS.split()) if x != "omicron"}


class Names:
    """Gives the LaTeX for each variable of some formulas, and keeps a user's symbols apart.

    This is the plain notation. That of the paper is a subclass, and also regroups expressions.
    """

    def __init__(self, formulas: Formulas) -> None:
        self._points = formulas.points
        # A label with two digits needs commas around it.
        self._label_separator = "," if formulas.points > 9 else ""
        self._massive, self.has_brackets = formulas.domain.leg_masses, formulas.has_brackets
        self._own: dict[Variable, str] = {}
        ours = map(self, chain(formulas.our_names, [IMAGINARY_UNIT]))
        self._own = distinct_names(formulas.own_symbols, ours, _own_symbol)

    def __call__(self, variable: Variable) -> str:
        if variable in self._own:
            return self._own[variable]
        return _partials(variable) + self._typeset(variable)

    def matrix(self, entry: Variable) -> str:
        """Return the name of the matrix that has an entry of that name."""
        return _partials(entry) + _HEADS.get(entry.head, entry.head)

    def words(self, formulas: Formulas) -> tuple[Words, Words]:
        """Return the words with which the rows and the columns of a matrix are labelled."""
        return formulas.rows, formulas.columns

    def caption(self, text: str) -> str:
        """Return a title, note or general formula in this notation."""
        return text

    def notes(self) -> list[str]:
        """Explain the symbols that only this notation has."""
        return []

    def regrouped(self, expression: Expression) -> Expression:
        """Return the expression with the factors that this notation shows. It may be multiplied by
        others of its kind, and must then go through `written`."""
        return expression

    def written(self, regrouped: Expression) -> Expression:
        """Return a regrouped expression as it is to be typeset."""
        return regrouped

    def _typeset(self, variable: Variable) -> str:
        head, words = variable.head or variable.split("_")[0], indices_of(variable)
        if variable.role is Role.POLARISATION:
            left, right = (_VECTORS[x] for x in re.findall("[ep][PM]?", head))
            return rf"({left}_{{{words[0]}}}\!\cdot\!{right}_{{{words[1]}}})"
        if variable.role is Role.BRACKET:
            return self._sandwich(Sandwich(head, variable.letters[0], (), variable.letters[1]))
        if variable.role is Role.COLOUR:
            return _colour_string(variable)
        if sandwich := sandwich_named(variable):
            return self._sandwich(sandwich)
        if variable.head in _PATTERNS:
            return _PATTERNS[head].format(*words)
        if variable.head in _PATTERNS_OF_WORDS and len(words[0]) >= self._points:
            return _PATTERNS_OF_WORDS[head].format(*words)
        letter = _HEADS.get(variable.head, head if len(head) == 1 else rf"\mathrm{{{head}}}")
        separator = ";" if "," in "".join(words) else ","
        subscript = (self._label_separator if variable.is_invariant else separator).join(words)
        return f"{letter}_{{{subscript}}}" if words else letter

    def _sandwich(self, sandwich: Sandwich) -> str:
        first, last = (
            f"r_{{{-k}}}" if k < 0 else rf"{k}^{{\flat}}" if k in self._massive else str(k)
            for k in (sandwich.first, sandwich.last)
        )
        sums = ("{+}".join(map(str, x)) for x in sandwich.sums)
        inside = ("|" if sandwich.sums else self._label_separator).join([first, *sums, last])
        opening = r"\langle " if sandwich.kind == ANGLE else "["
        return opening + inside + (r"\rangle" if sandwich.last_kind == ANGLE else "]")


def indices_of(variable: Variable) -> list[str]:
    """Return the labels or words in a name, typeset."""
    return [index.replace("c", ",") for index in variable.split("_")[1:]]


def _partials(variable: Variable) -> str:
    return "".join(rf"\partial_{{{order}}}" for order in variable.orders)


def _colour_string(string: Variable) -> str:
    gluons = string.letters if string.head == "Tr" else string.letters[1:-1]
    generators = "".join(f"T^{{a_{{{k}}}}}" for k in gluons)
    if string.head == "Tr":
        return rf"\mathrm{{Tr}}({generators})"
    matrix = f"({generators})" if gluons else r"\delta"
    return f"{matrix}_{{i_{{{string.letters[0]}}}j_{{{string.letters[-1]}}}}}"


def typeset_statements(formulas: Formulas) -> list[Definition]:
    """Return the statements that LaTeX shows, which leave out a sandwich that its name explains."""

    def is_self_explaining(name: Variable, value: Expression) -> bool:
        sandwich = sandwich_named(name)
        return sandwich is not None and sandwich.in_brackets(formulas.domain.leg_masses) == value

    shown = formulas.for_reading
    if formulas.has_brackets:
        shown = [x for x in shown if not is_self_explaining(*x)]
    return ([(Variable("t"), formulas.domain.t)] if formulas.domain.t else []) + shown


def _own_symbol(name: str) -> str:
    """Return a user's symbol. The digits that end a Greek name are an index, as in SymPy."""
    spelt = re.sub(rf"^({'|'.join(_GREEK)})(?=[0-9]+(_|$))", r"\1_", identifier(name))
    head, *indices = (
        _GREEK.get(x) or (x if len(x) == 1 or x.isdigit() else rf"\mathrm{{{x}}}")
        for x in spelt.split("_")
    )
    return head + (f"_{{{','.join(indices)}}}" if indices else "")
