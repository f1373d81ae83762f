"""The errors and warnings that users are meant to see, and the commonest checks of arguments."""

from collections.abc import Iterable
from operator import index
from random import SystemRandom
from typing import SupportsIndex, TypeGuard, cast
from warnings import warn


class ChyError(ValueError):
    """Input that the package cannot use. The message names the cause. It is a `ValueError`.

    >>> from chy_symbolic import Process
    >>> Process(4, 3)
    Traceback (most recent call last):
    chy_symbolic.errors.ChyError: 3 quark pairs need at least 6 points (2 n_q <= n), and n = 4
    """


class PoleError(ChyError):
    """The result is singular at the given point.

    >>> from chy_symbolic import Process
    >>> Process(4).reduce(1324).evaluate({"1,2": 1, "1,3": 0})
    Traceback (most recent call last):
    chy_symbolic.errors.PoleError: the point lies on a pole: s_1_3 vanishes (order 1)
    """


class SizeLimitError(ChyError):
    """The work is past a stated size limit. The message says what to do instead.

    >>> from chy_symbolic import Process
    >>> Process(20).basis  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    chy_symbolic.errors.SizeLimitError: listing words is limited to n <= 12, and n = 20; ...
    """


class CheckError(ChyError):
    """A verification ran and failed.

    >>> from chy_symbolic import Process
    >>> from pathlib import Path
    >>> from chy_symbolic import certify_rank, check_certificate
    >>> text = certify_rank([Process(6, 3)]).export("json")
    >>> _ = Path("wrong.json").write_text(text.replace('"rank": 4', '"rank": 3'))
    >>> check_certificate("wrong.json")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    chy_symbolic.errors.CheckError: the certificate for n = 6, n_q = 3 is rejected: ...
    """


def is_integer(value: object) -> TypeGuard[SupportsIndex]:
    """Return whether this is an integer of Python, NumPy, SymPy or FLINT. A bool is not."""
    # Older versions of NumPy let their booleans pass for integers.
    if isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "b":
        return False
    try:
        index(value)  # type: ignore[arg-type]
    except TypeError:
        return False
    return True


def as_integer(what: str, value: object) -> int:
    """Return the argument as a Python int, or raise `ChyError` with `what` as its name."""
    if not is_integer(value):
        raise ChyError(f"{what} must be an integer, not {value!r}")
    return index(value)


def is_list(value: object) -> bool:
    """Return whether the argument holds several items. Text does not, nor an array of no axes."""
    is_iterable = isinstance(value, Iterable) and not isinstance(value, str)
    return is_iterable and getattr(value, "ndim", 1) > 0


def as_seed(value: object) -> int:
    """Return the seed of a random point. None asks for a fresh one, which can then be recorded."""
    if value is None:
        return SystemRandom().getrandbits(32)
    if isinstance(value, str | float | bool):  # Python's generator takes these as they are.
        return cast(int, value)
    return as_integer("the seed", value)


def check_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    """Raise `ChyError`, with a list of the choices, unless the value is one of them."""
    if not isinstance(value, str) or value not in choices:
        raise ChyError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def warn_unused(argument: str, reason: str) -> None:
    """Warn of an argument that cannot change the result. One that could is used or refused."""
    warn(f"{argument} changes nothing: {reason}", stacklevel=4)


def excerpt(value: object, length: int = 40) -> str:
    """Quote user input in a message without echoing a whole file."""
    text = str(value)
    return repr(text if len(text) <= length else text[:length] + "...")
