"""What the words of each row say: its particle, its side of the process, and its place."""

import re
from collections.abc import Sequence

from ...errors import ChyError
from ..reaction import (
    is_antiquark,
    is_particle_name,
    is_parton_name,
    name_of_code,
    particle,
    quark_flavour,
)
from ..text.rows import subscripts

Words = Sequence[Sequence[str]]

_SIDES = dict.fromkeys(("in", "incoming", "initial"), True)
_SIDES |= dict.fromkeys(("out", "outgoing", "final"), False)
# No more words of a row are searched, and a message quotes no more characters of one.
_MOST_WORDS, _LONGEST_SHOWN = 20, 40


def counts_rows(values: Sequence[int | None]) -> bool:
    """Tell whether the values number the rows, from 0 or from 1, in any order."""
    return any(set(values) == set(range(first, first + len(values))) for first in (0, 1))


def row_order(index: Sequence[int | None], words: Words) -> list[int]:
    """Return the places of the rows, sorted by their index or by the subscripts of labels such as
    p_3."""
    places = range(len(words))
    if index and counts_rows(index):
        return sorted(places, key=lambda k: index[k] or 0)
    for back in range(1, min(*map(len, words), _MOST_WORDS) + 1):
        stems, indices = zip(*(subscripts(row[-back]) for row in words), strict=True)
        if {len(x) for x in indices} != {1} or len(set(indices)) == 1:
            continue
        is_one_family = len(set(stems)) == 1 and stems[0] not in set("udscbt")
        if is_one_family and len(set(indices)) < len(indices):
            twice = next(
                row[-back] for row, x in zip(words, indices, strict=True) if indices.count(x) > 1
            )
            if not quark_flavour(twice):
                raise ChyError(f"two rows have the label {twice[:_LONGEST_SHOWN]}; give one point")
        elif is_one_family or counts_rows([x[0] for x in indices]):
            return sorted(places, key=indices.__getitem__)
    return list(places)


def row_names(words: Words, codes: Sequence[int | None]) -> list[str | None]:
    """Return the particle of each row, from its words or its PDG code, or None if it has none."""
    names = list(map(_name, words))
    if (
        len(words) > 1
        and any(re.fullmatch("([pk]_?)?a", x) for x in words[0])
        and names[1] in ("b", "B")
    ):
        names[1] = None  # The beams are called a and b.
    named = list(filter(None, names))
    # Momenta may be called a, b, c or q1, q2, q3, so a few such letters prove nothing.
    is_complete = len(named) == len(names) and {x[0] for x in named} not in ({"q"}, {"Q"})
    if not is_complete and not any(map(is_antiquark, named)):
        names = [None] * len(names)
    if not codes:
        return names
    coded = [name_of_code(x or 0) for x in codes]
    for row, (name, code) in enumerate(zip(names, coded, strict=True), 1):
        if name and is_parton_name(code):
            a, b = particle(name), particle(code)
            fitting = (b.flavour, "q") if b.flavour else ("",)
            if a.is_anti != b.is_anti or a.flavour[:1] not in fitting:
                raise ChyError(f"row {row} is named {name}, and has the PDG code of {code}")
    return [*coded]


def row_sides(words: Words) -> list[bool | None]:
    """Return whether each row is incoming, or None for each unless all of them say."""
    said = [{_SIDES[x.lower()] for x in row if x.lower() in _SIDES} for row in words]
    if all(len(x) == 1 for x in said) and len(set().union(*said)) == 2:
        return [x.pop() for x in said]
    return [None] * len(words)


def _name(words: Sequence[str]) -> str | None:
    bare = (re.sub(r"(?i)^[pk]_?(?=[udscbtgq])", "", word) for word in words[:_MOST_WORDS])
    names = {word.lower(): word for word in bare if is_particle_name(word)}
    if len(names) > 1:
        names.pop("z", None)  # As in "u along z".
    return names.popitem()[1] if len(names) == 1 else None
