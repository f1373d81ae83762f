"""What the names in a saved closed form mean.

Version 1 has only the spelling to go by. Version 2 lists the user's symbols wherever the spelling
would not bring them back.
"""

import keyword
import re

from ..errors import ChyError, excerpt
from ..expressions.bridges import sympy_symbol
from ..expressions.parsing import NAME
from ..expressions.variables import (
    IMAGINARY_UNIT,
    Origin,
    Role,
    Variable,
    colour_string,
    user_symbol,
)
from ..files import Record
from ..kinematics.sandwiches import sandwich_named
from ..words.alphabet import Alphabet
from ..words.word import Letters

_OUR_SHAPE = r"[A-Za-z][A-Za-z0-9]*(_[0-9c]+)*"
_POLARISATIONS = "e[PM]?(p|e[PM]?)"
_ADDED_IN_2 = ("Aext", "SA", "cA")
_DEFINED = (*"DFSGLUXYRk", "SG", "FFT", "Finv", "det", "minor")


def free_variable(name: str, alphabet: Alphabet, version: int) -> Variable:
    """Return the variable for a name that the file does not define or list."""
    head, *indices = valid(name).split("_")
    labels = tuple(int(x) for x in indices if x.isdigit())
    is_numbered = len(labels) == len(indices)
    if name == IMAGINARY_UNIT:
        return IMAGINARY_UNIT
    if head == "s" and is_numbered and len(labels) > 1:
        return Variable(name, Role.INVARIANT, head, labels)
    for role, expected, count, highest in (
        (Role.MASS, "m", 1, alphabet.pairs),
        (Role.PRODUCT, "pp", 2, alphabet.points),
        (Role.PUNCTURE, "z", 1, alphabet.points),
    ):
        in_range = {k for k in labels if 0 < k <= highest}
        if head == expected and len(indices) == len(in_range) == count:
            return Variable(name, role, head, labels)
    is_pair = len(indices) == len({k for k in labels if 0 < k <= alphabet.points}) == 2
    if version > 1 and is_pair and re.fullmatch(_POLARISATIONS, head):
        return Variable(name, Role.POLARISATION, head, labels)
    is_string = version > 1 and is_numbered and _is_colour_string(alphabet, labels)
    if is_string and (string := colour_string(alphabet, labels)) == name:
        return string
    has_word = bool(indices) and len(_word(indices[:1])) == alphabet.points
    if head == "A" and has_word and len(indices) == 1:
        return Variable(name, Role.AMPLITUDE, head, _word(indices))
    is_indexed = has_word or len(indices) > 1 or (head == "D" and bool(indices))
    heads = _DEFINED + _ADDED_IN_2 if version > 1 else _DEFINED
    if head in heads and is_indexed and has_our_shape(name):
        return definition(name)
    return user_symbol(Origin(name))


def _is_colour_string(alphabet: Alphabet, labels: Letters) -> bool:
    if not len(labels) == len(set(labels).intersection(alphabet.letters)) > 1:
        return False
    if not alphabet.pairs:
        return len(labels) == alphabet.points
    return bool(re.fullmatch(r"\(g*\)", alphabet.pattern(labels)))


def has_our_shape(name: str) -> bool:
    """Tell whether the name is a head, and then indices that are numbers or words."""
    return bool(re.fullmatch(_OUR_SHAPE, name))


def definition(name: str) -> Variable:
    """Return the variable for the name of a saved definition or result, or refuse the name."""
    if not (has_our_shape(name) or sandwich_named(name)) or keyword.iskeyword(name):
        raise ChyError(f"{excerpt(name)} is not a valid name")
    if derivative := re.fullmatch(r"d([0-9]+)([A-Za-z].*)", name):
        return definition(derivative[2]).derivative(int(derivative[1]))
    head, *indices = name.split("_")
    return Variable(name, Role.DEFINITION, head, _word(indices))


def _word(indices: list[str]) -> Letters:
    pattern = "[0-9]+" if "c" in "".join(indices) else "[0-9]"
    return tuple(map(int, re.findall(pattern, indices[0]))) if len(indices) == 1 else ()


def valid(name: str) -> str:
    """Return the name, or refuse it if no expression could hold it."""
    if not re.fullmatch(NAME, name):
        raise ChyError(f"{excerpt(name)} is not a valid name")
    return name


def origin_record(spelt: str, origin: Origin) -> Record:
    """Return the JSON record of a SymPy symbol that the file spells so."""
    facts = dict(origin.assumptions)
    return {"as": spelt, "name": origin.name, "assumptions": facts, "dummy": origin.dummy}


def read_origins(records: list[Record]) -> dict[str, Origin]:
    """Return the symbols that `origin_record` wrote, by their spelling."""
    origins = {}
    for record in records:
        name, facts, dummy = record["name"], dict(record["assumptions"]), record["dummy"]
        is_typed = type(name) is str and type(dummy) in (int, type(None))
        if not is_typed or any(type(x) is not bool for x in facts.values()):
            raise ChyError(f"the symbol {excerpt(record['as'])} is malformed")
        origins[valid(record["as"])] = origin = Origin(name, tuple(sorted(facts.items())), dummy)
        if facts:
            sympy_symbol(origin)  # Refuses assumptions that contradict each other.
    if len(set(origins.values())) < len(records):
        raise ChyError("a symbol is listed twice")
    return origins
