"""The errors and warnings that users are meant to see."""

from warnings import warn


class ChyError(ValueError):
    """Input that the package cannot use. The message names the cause."""


class PoleError(ChyError):
    """The result is singular at the given point."""


class SizeLimitError(ChyError):
    """The work is past a stated size limit. The message says what to do instead."""


class CheckError(ChyError):
    """A verification ran and failed."""


def check_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ChyError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def warn_unused(argument: str, reason: str) -> None:
    """For an argument that cannot change the result. One that could is used or refused."""
    warn(f"{argument} changes nothing: {reason}", stacklevel=4)


def excerpt(value: object, length: int = 40) -> str:
    """Quote user input in a message without echoing a whole file."""
    text = str(value)
    return repr(text if len(text) <= length else text[:length] + "...")
