"""Keeping the lines of a source file short enough for an editor."""

_LINE_LENGTH = 96


def wrapped(line: str, indent: str = "    ", width: int = _LINE_LENGTH, keep: str = "") -> str:
    """Return the line broken at spaces, with `indent` after each break.

    `keep` is a start of the line that stays whole, because a break there would end the statement.
    This is many times faster than `textwrap`.
    """
    parts, start = [], 0
    while len(line) - start > width:
        end = line.rfind(" ", max(start + 1, len(keep)), start + width)
        if end < 0:
            end = line.find(" ", max(start + width, len(keep)))
        if end < 0:
            break
        parts.append(line[start:end])
        start = end + 1
    return f"\n{indent}".join([*parts, line[start:]])
