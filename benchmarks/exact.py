"""Closed forms and the Groebner basis at n = 8, as whole commands, beside release 0.2.0."""

from collections.abc import Iterator

from release import HEADER, compare


def table(point: str) -> Iterator[str]:
    """Yield the lines of the table. The two versions must write the same JSON, to the letter."""
    yield HEADER
    for command, turns in (
        ("coefficients -n 8 -q 3 --inverse recursive", 7),
        ("coefficients -n 8 -q 3 --inverse paper", 5),
        (f"eliminate --at {point}", 3),
    ):
        arguments = "-m", "chy_symbolic", *command.split(), "--format", "json"
        yield compare(*arguments, turns=turns).row(f"`chy {command}`")
