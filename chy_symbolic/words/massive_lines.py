"""The argument `massive`, which says which fermion lines have a mass."""

from collections.abc import Iterable, Mapping
from operator import index
from warnings import warn

from ..errors import ChyError, excerpt, is_integer
from .alphabet import Alphabet

MassiveLines = bool | Iterable[int]
"""What a user gives: True for every line, False for none, or the numbers of the lines."""
ChosenLines = bool | tuple[int, ...]
"""The same once it is checked. A tuple is sorted and not empty."""


def read_massive(
    alphabet: Alphabet, massive: object, *, any_truth_value: bool = False
) -> ChosenLines:
    """Return True, False or the lines that `massive` lists, and refuse a line that is not there.

    With `any_truth_value`, whatever is no list counts as True or False. `sample` and `verify` have
    always taken it so.
    """
    # A NumPy array with no axes claims to be iterable, and is not.
    if getattr(massive, "shape", None) == ():
        massive = massive.item()  # type: ignore[attr-defined]
    if isinstance(massive, bool):
        return massive
    if isinstance(massive, Mapping):
        raise ChyError("massive lists the lines, as in massive=[2], and takes no values of masses")
    if isinstance(massive, Iterable) and not isinstance(massive, str | bytes):
        return tuple(sorted({_line(alphabet, x) for x in massive})) or False
    if not any_truth_value:
        raise ChyError(f"massive is True, False or a list of lines, not {excerpt(massive)}")
    if massive and massive != 1 and alphabet.pairs > 1:
        advice = "for some of them give a list, as in massive=[2]"
        warn(f"massive={massive!r} makes every line massive; {advice}", stacklevel=4)
    return bool(massive)


def lines_in(alphabet: Alphabet, chosen: ChosenLines) -> tuple[int, ...]:
    """Return the numbers of the massive lines."""
    if chosen is True:
        return tuple(range(1, alphabet.pairs + 1))
    return chosen or ()


def _line(alphabet: Alphabet, line: object) -> int:
    lines = range(1, alphabet.pairs + 1)
    if not is_integer(line) or index(line) not in lines:
        raise ChyError(f"there is no line {excerpt(line)} to be massive; n_q = {alphabet.pairs}")
    return index(line)
