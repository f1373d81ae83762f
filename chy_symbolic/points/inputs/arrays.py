"""Lists, arrays and data frames of momenta or spinors, as the rows that a text would give."""

from collections.abc import Mapping

from ...algebra.gaussian import magnitude
from ...errors import ChyError, excerpt
from ...kinematics.cartesian import AXES, minkowski
from ..layouts.headings import heading
from ..reaction import is_particle_name, point_alphabet
from ..text.numbers import Number, named_number, read_number
from ..text.rows import Cell, Row

# A longer list is no point, and is refused before it is copied.
_MOST_ITEMS = 100
# The spinors of a leg lie at most so deep: two spinors, each a column of pairs [re, im].
_DEEPEST = 4
# A massless particle's p^2 is below E^2 by this factor, the round-off of doubles aside.
_MASSLESS = 10**12


def as_list(value: object) -> list[object] | None:
    """Return the items of a list or an array, or None if the value is neither."""
    value = getattr(value, "four_mom", value)  # A particle of lips.
    if isinstance(value, str | bytes | Mapping) or getattr(value, "shape", None) == ():
        return None
    if not hasattr(value, "__len__") or not hasattr(value, "__getitem__"):
        return None
    if len(value) > _MOST_ITEMS:
        point_alphabet(len(value), 0)
    # A matrix of SymPy or mpmath runs through its entries, not its rows.
    if hasattr(value, "tolist") and hasattr(value, "rows"):
        return [row[0] if len(row) == 1 else row for row in value.tolist()]
    return list(iter(value))


def items_of(value: object, what: str) -> list[object]:
    """Return the items of a list or an array, and refuse another value by the name `what`."""
    if (items := as_list(value)) is None:
        raise ChyError(f"{what} must be a list, not {'null' if value is None else excerpt(value)}")
    return items


def number_of(value: object, what: str) -> Number:
    """Return a number, or a pair [re, im], and refuse another value by the name `what`."""
    return named_number(as_list(value) or value, what)


def lips_spinors(particles: list[object]) -> dict[object, object]:
    """Return the spinors as the keys of a record if these are massless particles of lips, and
    otherwise no keys."""
    if not (halves := lips_halves(particles)):
        return {}
    for particle in particles:  # A massive one has spinors too, but they mean nothing.
        p = [number_of(x, "a momentum").value for x in items_of(particle, "a particle")]
        if len(p) != 4 or magnitude(minkowski(p, p)) * _MASSLESS > max(map(magnitude, p)) ** 2:
            return {}
    return halves


def lips_halves(particles: list[object]) -> dict[object, object]:
    """Return the spinors that lips keeps for these particles, by their keys in a record, or no keys
    if one has none."""
    angles, squares = ([getattr(x, name, None) for x in particles] for name in ("r_sp_d", "l_sp_d"))
    if not particles or any(x is None for x in angles + squares):
        return {}
    return {"angle_spinors": angles, "square_spinors": squares}


def spinor_components(value: object, what: str, count: int) -> list[Number]:
    """Return `count` numbers for each leg, which may be bracketed in any way, or be pairs [re,
    im]."""
    numbers = []
    for k, leg in enumerate(items_of(value, what), 1):
        leaves = _leaves(leg, _DEEPEST)
        if len(leaves) == 2 * count:
            leaves = [leaves[k : k + 2] for k in range(0, len(leaves), 2)]
        if len(leaves) != count:
            raise ChyError(f"entry {k} of {what} needs {count} components")
        numbers += [number_of(x, f"spinor {k}") for x in leaves]
    return numbers


def _leaves(value: object, depth: int) -> list[object]:
    items = as_list(value) if depth else None
    return [value] if items is None else [x for item in items for x in _leaves(item, depth - 1)]


def array_rows(value: object) -> list[Row]:
    """Return the rows of a list, an array, a mapping or a data frame of momenta."""
    if hasattr(value, "columns") and hasattr(value, "to_dict"):  # A data frame.
        items = [(_index_label(k), x) for k, x in value.to_dict("index").items()]
    elif isinstance(value, Mapping):
        items = [(str(key), item) for key, item in value.items()]
    else:
        items = [("", item) for item in items_of(value, "'momenta'")]
        if not any(_is_row(item) for _, item in items):
            return [Row(1, [number_of(x, f"number {k}") for k, (_, x) in enumerate(items, 1)])]
    rows = []
    for k, (label, item) in enumerate(items, 1):
        cells = _cells(item, label or f"momentum {k}")
        if sum(isinstance(x, Number) for x in cells) in (1, 2, 3) or not cells:
            raise ChyError(f"momentum {k} needs the four components E, px, py, pz")
        first = [read_number(label) if label.isdecimal() else label] if label else []
        rows.append(Row(k, [*first, *cells], is_assignment=bool(label) and not label.isdecimal()))
    return rows


def _index_label(index: object) -> str:
    return index if isinstance(index, str) else ""


def _is_row(item: object) -> bool:
    """Tell a row from a number, which may be a pair [re, im]."""
    items = as_list(item)
    return isinstance(item, Mapping) or (items is not None and len(items) not in (0, 2))


def _cells(item: object, what: str) -> list[Cell]:
    if not isinstance(item, Mapping):
        return [_cell(x, what) for x in items_of(item, what)]
    if all(str(key).isdecimal() for key in item):  # The unnamed columns of a data frame.
        return [_cell(x, what) for x in item.values()]
    cells: list[Cell] = []
    for key, value in item.items():
        if _is_row(value):
            cells += [number_of(x, what) for x in items_of(value, what)]
        elif (name := heading(str(key), in_header=True)) in (*AXES, "m"):
            cells += [name, number_of(value, what)]
        else:
            try:
                cells += [str(key), read_number(value)]
            except ChyError:
                cells.append(str(value))
    return cells


def _cell(value: object, what: str) -> Cell:
    return value if isinstance(value, str) and is_particle_name(value) else number_of(value, what)
