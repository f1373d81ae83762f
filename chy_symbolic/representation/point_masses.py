"""The argument `massive` beside a point, which has masses of its own."""

from ..errors import ChyError, warn_unused
from ..points.point import Point
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines, lines_in, read_massive


def massive_lines_at(alphabet: Alphabet, massive: MassiveLines, point: Point | None) -> list[int]:
    """Return the lines that have a mass: those of the point if it has masses, and else those that
    `massive` chooses. A choice that leaves out a massive line of the point is refused."""
    given = read_massive(alphabet, massive)
    if given and not alphabet.pairs:
        warn_unused("massive", "there is no quark line")
    chosen = list(lines_in(alphabet, given))
    if point is None or point.masses is None:
        return chosen
    found = [line for line, mass in enumerate(point.masses, 1) if mass]
    if chosen and (missing := [line for line in found if line not in chosen]):
        raise ChyError(
            f"line {missing[0]} has a mass at this point, and is not among the massive lines that "
            "were given; a point has its own masses, so leave the choice out"
        )
    for line in chosen:
        if line not in found:
            warn_unused(
                f"making line {line} massive",
                "a point has its own masses, which --masses states, and this one is 0",
            )
    return found
