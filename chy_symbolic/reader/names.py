"""Names: where one ends, and what it stands for.

A name is, in this order, one that the text has defined, one of the result beside the text, one of
the package's, several of those with no space between, or a new symbol. What only resembles one of
the package's is refused, or at least remarked on.
"""

import re
from dataclasses import dataclass
from warnings import warn

from ..errors import ChyError, excerpt
from ..expressions.expression import Expression, multiply, symbol
from ..expressions.spelling import GREEK, identifier
from ..expressions.variables import (
    IMAGINARY_UNIT,
    Origin,
    Role,
    amplitude_of,
    momentum_product,
    puncture,
    user_symbol,
)
from ..kinematics.brackets import read_label
from ..kinematics.sandwiches import sandwich_named
from ..output.saved_names import free_variable
from .brackets import FLAT_MARK, flattened
from .labels import INDEX, cyclic_range, labels_in, summed_labels
from .scope import HATTED, Scope
from .source import Source
from .vectors import MOMENTUM, REFERENCE, Vector

_LONGEST_NAME = 400
_GREEK = "|".join([*GREEK, *map(str.capitalize, GREEK), "var[a-z]+", "ell", "hbar"])
_COMMAND = rf"\\(?:{_GREEK})(?![A-Za-z])|\\\[[A-Z][a-z]+\]"
_UPRIGHT = r"\\(?:mathrm|text|textrm|mathit|operatorname)\{\w+\}|\{\\rm\s+\w+\}"
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
NAME = (
    rf"(?P<head>{_COMMAND}|{_UPRIGHT}|[A-Za-z][A-Za-z0-9]*|[ŝ\u0391-\u03c9][0-9]*)"
    rf"(?P<index>(?: *_[A-Za-z0-9]+)*)(?: *_ *(?P<braced>{_BRACED}|{_COMMAND}))?"
)
_MARKUP = r"\\(?:mathrm|textrm|text|mathit|operatorname|rm)|[\\{}\[\]]"

# These may be written side by side, as in 1is_12s_23. In LaTeX, so may any two letters.
_PIECE = r"[sSz](?:_?[0-9]+)++|[mpk]_?[0-9]|tr5_[0-9]+|[iIm]|[sSzpk]_$"
_PIECE_IN_LATEX = _PIECE + r"|[A-Za-z](?:_[0-9]|_$)?"
_ARGUMENTS = rf"(?:\(|(\[))\s*\{{?\s*({INDEX})\}}?\s*(?:(?<=,)\s*z\s*|(?<=, )z)?[\])]"
_TAKES_ARGUMENTS = ("s", "S", "t", "z", "sigma", "p", "k", "A", "C", "Chat", "D", "PT", "pt")
_FUNCTIONS = r"(?i:sqrt|log|ln|exp|abs|sin|cos|tan|conj|conjugate|re|im|tr|tr5|det|sum|perms?)"
_MORE_TERMS = r"(?i:cycl?|cyclic|permutations?|flip|sym)"
_LIKE_OURS = (
    r"[szpkPK]_?[0-9].*|.*(?<![a-z]{2})[sz]_?[0-9]{2}.*|(aa|ab|ba|bb|a|b)(_r?[0-9]+){2,}|(?i:sp[ab]+)"
    r"[0-9_]*|(pp|e[PM]?(p|e[PM]?))(_[0-9]+){2}|s_[ijkl_0-9]{2,}|[tT]r_?5.*|Ehat|Chat.*|Pf(A|Psi)|"
    rf"t_[0-9][0-9]|(var)?epsilon(_?[0-9]){{4}}|{_FUNCTIONS}"
)
# The heading of an export says so where it could not keep the name of a symbol.
_RENAMING = r"(?m)^(?:#|\(\*) (\w+) is your symbol ([\w<>+]+)[.,]"
_CODE_POINT = r"<U\+([0-9A-F]{4,5})>"
_OUR_SYMBOLS = r"[sz]_?[0-9]+|[mA]_[0-9c]+|[A-Za-z]+(_r?[0-9]+){2,}"
_OFTEN_KINEMATIC = (
    r"[stu]|[stz]_.*|[ab][0-9]{2}|[a-z]_[0-9]{2,}|(Delta|Omega|Pi|Sigma5)_[0-9_]+|[CDEJUW]|[Pp]i"
)
_OFTEN_A_MASS = r"[mM](_?[0-9]|_[A-Za-z]+|[tbcqQ])?"


@dataclass(frozen=True)
class Name:
    """A name, without the markup of LaTeX."""

    word: str
    """All of it that stands before any braces, such as s_1_2, s12, or the s of s_{12}."""
    braced: str = ""
    """What stands in the braces of its index, or in the brackets of s[1,2]."""

    @classmethod
    def of(cls, found: re.Match[str]) -> "Name":
        """Return the name that matched `NAME`."""
        head = re.sub(_MARKUP, "", found["head"]).strip()
        head = head.lower() if found["head"].startswith("\\[") else head
        head = "ŝ" + head[1:] if head.startswith("ŝ") else identifier(head)
        braced = re.sub(_MARKUP, "", found["braced"] or "").strip()
        return cls(head + found["index"].replace(" ", ""), braced)

    def __str__(self) -> str:
        return "_".join([self.word, *re.findall(r"[^\s,;]+", self.braced)])


class Names:
    """This reads the name at which a source stands."""

    def __init__(self, source: Source, scope: Scope) -> None:
        self._source, self._scope = source, scope
        self._points = scope.alphabet.points
        self.defined: dict[str, Expression] = {}
        """What the text has defined so far."""
        self.used: set[str] = set()
        """The names that it has used, of those and of new symbols."""
        self._renamed = dict(re.findall(_RENAMING, source.typed))

    def read(self) -> Expression | Vector | None:
        """Read a name with any arguments, or return None if something else is next."""
        source = self._source
        if not (found := source.take(NAME)):
            return None
        if len(found[0]) > _LONGEST_NAME:
            raise ChyError(f"a name has at most {_LONGEST_NAME} characters")
        name = Name.of(found)
        if (value := self.meaning(name)) is not None:
            return value
        if piece := self._first_piece(found):
            source.place, name = found.start() + len(piece), Name(piece)
            if (value := self.meaning(name)) is not None:
                return value
        return self._new_symbol(name, is_one_letter=bool(piece) or not found["head"].isalnum())

    def meaning(self, name: Name) -> Expression | Vector | None:
        """Return what the name stands for, with any arguments that follow it, or None."""
        spelt = str(name)
        if (value := self._given(spelt)) is not None:
            return value
        if spelt in ("i", "I"):
            return symbol(IMAGINARY_UNIT)
        # A_6(1,2,3,4,5,6) has the number of legs as its index.
        head = spelt.removesuffix(f"_{self._points}")
        takes_arguments = spelt in _TAKES_ARGUMENTS or head in ("A", "PT")
        if takes_arguments and (found := self._source.take(_ARGUMENTS)):
            return self._with_arguments(head, found[2].strip(", "), is_square=bool(found[1]))
        if not name.braced and (value := self._our_own(name.word)) is not None:
            return value
        if found := re.fullmatch(r"([A-Za-zŝ]+)(?:_?([0-9][0-9_c]*))?", name.word):
            head, plain = found[1], found[2] or ""
            is_numbered = not name.braced or (not plain and re.fullmatch(INDEX, name.braced))
            if is_numbered and (index := plain or name.braced):
                return self._indexed(head, index, is_plain=bool(plain))
        return self._only_mass() if spelt == "m" else self._scope.factor(spelt)

    def _given(self, spelt: str) -> Expression | None:
        """Return what the text itself, or the result beside it, means by the name."""
        scope = self._scope
        if spelt in self.defined:
            self.used.add(spelt)
            return self.defined[spelt]
        if spelt in scope.known:
            return symbol(scope.known[spelt])
        if spelt in self._renamed:
            own = re.sub(_CODE_POINT, lambda x: chr(int(x[1], 16)), self._renamed[spelt])
            namesakes = (x for x in scope.known.values() if str(x) == own)
            return symbol(next(namesakes, user_symbol(Origin(own))))
        return scope.definition_beside(spelt)

    def _with_arguments(self, head: str, index: str, is_square: bool) -> Expression | Vector:
        if is_square and re.fullmatch("[1-9]{2}", index) and int(index) > self._points:
            raise ChyError(f"write {head}[{','.join(index)}], or {head}*[{index}]")
        if (value := self._indexed(head, index, is_plain=False)) is None:
            raise ChyError(f"{head} of these labels has no meaning; for a product, write a *")
        return value

    def _only_mass(self) -> Expression | None:
        lines = [k for k, mass in enumerate(self._scope.line_masses, 1) if mass.terms]
        if len(lines) > 1:
            raise ChyError(f"several lines have a mass; write m_{lines[0]} or m_{lines[1]}")
        return self._scope.mass(lines[0]) if lines else None

    def _our_own(self, word: str) -> Expression | None:
        """Read a name with several indices, as our exports spell it: s_1_2, or s1x2."""
        scope = self._scope
        if found := re.fullmatch(r"([A-Za-z]+?)(r?[0-9]+(?:xr?[0-9]+)+)", word):
            word = f"{found[1]}_{found[2].replace('x', '_')}"
        if not re.fullmatch(r"[A-Za-z]+(_r?[0-9]{1,9}){2,}", word):
            return None
        head, *indices = word.split("_")
        labels = list(map(read_label, indices))
        if sandwich := sandwich_named(word):
            momenta = [Vector.of(MOMENTUM, scope.legs(x)) for x in sandwich.sums]
            first, last = map(self._spinor, (sandwich.first, sandwich.last))
            return scope.sandwich(sandwich.kind, first, momenta, last)
        if head in ("a", "b") and len(labels) == 2:
            return scope.sandwich(head, self._spinor(labels[0]), [], self._spinor(labels[1]))
        if head == "s":
            return scope.invariant(labels, HATTED)
        if head == "pp" and len(labels) == 2:
            return symbol(momentum_product(*scope.legs(sorted(labels))))
        variable = free_variable(word, scope.alphabet, version=2)
        if variable.role is Role.POLARISATION:
            kinds = re.findall("[ep][PM]?", head)
            return scope.dot(*(Vector.of(x, [k]) for x, k in zip(kinds, labels, strict=True)))
        return symbol(variable) if variable.role is Role.COLOUR else None

    def _spinor(self, label: int) -> int:
        if label < 0:
            self._scope.require_massive(-label)
            return label
        return self._scope.legs([label])[0]

    def _indexed(self, head: str, index: str, is_plain: bool) -> Expression | Vector | None:
        """Read a letter with labels, as papers write it."""
        scope, n = self._scope, self._points
        single = int(index) if re.fullmatch("[0-9]{1,3}", index) and int(index) <= n else 0
        if head == "t" and single and (found := self._source.take(r"\^\{\[([0-9]{1,2})\]\}")):
            return self._invariant(cyclic_range(single, int(found[1]), n), scope.convention)
        if head == "ŝ" or (head == "s" and is_plain and scope.plain_is_hatted):
            return scope.invariant(labels_in(index, n), HATTED)
        if head == "s" or (head in ("S", "t") and self._is_invariant(head, index)):
            return self._invariant(labels_in(index, n), scope.convention)
        if head in ("z", "sigma"):
            return symbol(puncture(single)) if single else self._difference(index)
        if head == "m" and single and (line := scope.alphabet.line(single)):
            return scope.mass(line)
        if head in ("p", "k", "P", "K"):
            is_one_leg = single and (head.islower() or single < 10)
            vector = Vector.of(
                MOMENTUM, scope.legs([single] if is_one_leg else summed_labels(index, n))
            )
            return flattened(vector, scope) if self._source.take(FLAT_MARK) else vector
        if head in ("r", "eta") and single in scope.massive_legs:
            return Vector.of(REFERENCE, [single])
        if head in ("e", "epsilon", "varepsilon") and single:
            sign = self._source.take(r"\^(?:\{([+-])\}|([+-])(?![0-9]))")
            kind = "e" if sign is None else "eP" if "+" in sign[0] else "eM"
            return Vector.of(kind, [single])
        if head in ("PT", "pt", "C", "Chat", "D", "A"):
            return self._of_a_word(head, index)
        return None

    def _is_invariant(self, head: str, index: str) -> bool:
        """Papers write t for three legs or more. S_1234_1234 is an entry of a matrix."""
        is_list = re.fullmatch(r"[0-9]+|[0-9]{1,2}(, *[0-9]{1,2})+", index)
        return bool(is_list) and len(labels_in(index, self._points)) > (2 if head == "t" else 1)

    def _invariant(self, labels: list[int], convention: str | None) -> Expression:
        self._scope.has_typed_invariants = True
        return self._scope.invariant(labels, convention)

    def _difference(self, index: str) -> Expression:
        labels = labels_in(index, self._points)
        if len(labels) != 2 or (index.isdigit() and self._points > 9):
            raise ChyError(
                f"unknown name 'z{index}': a puncture is z_1 to z_{self._points}, and a difference "
                "z_12 or, for any n, z[1,2]"
            )
        first, second = (symbol(puncture(k)) for k in self._scope.legs(labels))
        return first - second

    def _of_a_word(self, head: str, index: str) -> Expression | None:
        scope, is_parke_taylor = self._scope, head in ("PT", "pt")
        if head in ("A", "C", "D") and len(re.findall("[0-9]", index)) < 4:
            return None  # This may be a symbol such as A_1.
        labels = labels_in(index, self._points)
        # A Parke-Taylor factor of some of the legs is part of a multi-trace integrand.
        if len(labels) == self._points or not is_parke_taylor:
            word = scope.alphabet.word(labels)
            if head == "A":
                return symbol(amplitude_of(word))
            name = "_".join(["C" if is_parke_taylor else head, *map(str, word)])
            if (value := scope.factor(name)) is not None:
                return value
        if head in ("Chat", "D"):
            raise ChyError(f"{head} is a factor of an integrand; read it with Process.formula")
        z = [symbol(puncture(k)) for k in scope.legs(labels)]
        return multiply((x - y) ** -1 for x, y in zip(z, [*z[1:], z[0]], strict=True))

    def _first_piece(self, found: re.Match[str]) -> str:
        """Return the first of several names that stand with no space between, if they do."""
        word = found["head"] + found["index"] + ("_" if found["braced"] else "")
        if word in GREEK or (word != "im" and re.fullmatch(_FUNCTIONS, word)):
            return ""
        is_short = self._source.is_latex and not re.search("[A-Za-z]{3}", word)
        for pattern in (_PIECE, _PIECE_IN_LATEX) if is_short else (_PIECE,):
            pieces = re.findall(pattern, word)
            if len(pieces) > 1 and "".join(pieces) == word:
                return pieces[0]
        return ""

    def _new_symbol(self, name: Name, is_one_letter: bool) -> Expression:
        source, scope, spelt = self._source, self._scope, str(name)
        # LaTeX and Mathematica cannot tell x2 from x_2.
        namesakes = {x for text, x in scope.known.items() if _bare(text) == _bare(spelt)}
        if len(namesakes) == 1 and (source.is_latex or "_" not in spelt) and not scope.refusal:
            return symbol(namesakes.pop())
        if scope.refusal:
            raise scope.refusal(spelt)
        if re.fullmatch(_MORE_TERMS, spelt):
            raise ChyError(f"write out the terms that {excerpt(spelt)} stands for")
        if spelt in (f"w_{k}" for k in scope.massive_legs):
            raise ChyError(
                f"{spelt} is our weight of a reference vector, which depends on the helicity; "
                "begin the text with its definition, or choose another name for your symbol"
            )
        is_word = not is_one_letter and bool(re.match("[A-Za-z]{2}", spelt))
        following = source.text[source.place : source.end][:_LONGEST_NAME]
        if re.match(
            r"[\[(]" if is_word or spelt == "O" else r"\([0-9, ]+\)|\[[^\[\]<>|]*,", following
        ):
            raise ChyError(f"unknown function {excerpt(spelt)}; for a product, write a *")
        if re.fullmatch(_LIKE_OURS, spelt) or not re.fullmatch(r"\w+", spelt):
            raise ChyError(
                f"{excerpt(spelt)} is no invariant, bracket, puncture or other name that has a "
                "meaning here; put a space between two names, or choose another for your symbol"
            )
        if is_word and source.is_latex and spelt.split("_")[0] not in GREEK:
            raise ChyError(
                f"in LaTeX, {excerpt(spelt)} may be one symbol or several; put spaces between the "
                "letters, or the name in \\mathrm{}"
            )
        is_like_mass = scope.alphabet.pairs and re.fullmatch(_OFTEN_A_MASS, spelt)
        if spelt not in self.used and (is_like_mass or re.fullmatch(_OFTEN_KINEMATIC, spelt)):
            example = "m_1, for a massive line" if is_like_mass else "s_12"
            warn(
                f"{spelt} is read as a symbol of your own; to give it a meaning, begin the text "
                f"with a definition such as {spelt} = {example}",
                stacklevel=2,
            )
        self.used.add(spelt)
        return symbol(user_symbol(Origin(spelt)))


def meaning_of_symbol(spelt: str, scope: Scope) -> Expression | None:
    """Return what a SymPy symbol stands for, if it is spelt as a variable of the package's."""
    if not re.fullmatch(_OUR_SYMBOLS, spelt):
        return None
    value = Names(Source(""), scope).meaning(Name(spelt))
    return value if isinstance(value, Expression) else None


def _bare(name: str) -> str:
    return name.replace("_", "")
