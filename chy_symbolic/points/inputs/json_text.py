"""JSON as people paste it: with comments, trailing commas or other quotes, or in a code fence."""

import re
from contextlib import suppress
from functools import partial

from ...files import FileError, FilePath, parse_json

# An object, even if it is cut off; but no Mathematica rule "s12" -> 4.
_OBJECT = r'\s*+(\[\s*+)?\{\s*+("[^"]*+"\s*+:|\}|/|"[^"]*+"?\s*+\Z)'
_ROWS_OF_PAIRS = r"\s*+(\[\s*+){3}[^][,]++,[^][,]++\]"
_FENCE = re.compile(r"^ {0,3}(?:```|~~~).*+$", re.MULTILINE)
# A string is matched too, so that nothing inside one is taken for a comment or a comma.
_STRING = r'("(?:[^"\\\n]++|\\.)*+"?)'
_COMMENT = re.compile(rf"{_STRING}|(?://|#).*+|/\*(?s:.*?)(?:\*/|\Z)")
_TRAILING_COMMA = re.compile(rf"{_STRING}|(?<![,\[{{]),(?=\s*+[\]}}])")
# What JSON wants in double quotes: a text in others, a key in none, and a fraction.
_UNQUOTED = re.compile(
    rf"{_STRING}|'([^'\"\n]*+)'|[\u201c\u201d]([^\u201c\u201d\"\n]*+)[\u201c\u201d]"
    r"|(?<![\w.])([A-Za-z_]\w*+(?= *+:)|-?[0-9]++/[0-9]++)"
)
_HAS_EXTRAS = re.compile(r"//|/\*|#|,\s*+[\]}]")


def is_json(text: str, path: FilePath) -> bool:
    """Tell whether the text is meant as JSON, by how it starts or by the file's suffix."""
    if re.search(r"(?i)\.json[c5]?(\.gz)?$", str(path)):
        return True
    plain = _plain_json(text)
    if not re.match(_ROWS_OF_PAIRS, plain):
        return bool(re.match(_OBJECT, plain))
    try:  # Python's own lists start so too, and may hold numbers such as 1+2j.
        parse_json(plain, path, parse_float=str, parse_int=str)
    except FileError:
        return False
    return True


def json_in(text: str, path: FilePath) -> object:
    """Return what the JSON text holds. Its numbers stay text, and so keep their digits."""
    parse = partial(parse_json, path=path, parse_float=str, parse_int=str, parse_constant=str)
    plain = _plain_json(text)
    try:
        return parse(plain)
    except FileError:
        with suppress(FileError):
            return parse(_UNQUOTED.sub(lambda x: x[1] or f'"{x[x.lastindex or 0]}"', plain))
        raise


def _plain_json(text: str) -> str:
    """Return the text with spaces for all that JSON lacks, so that an error keeps its place."""
    if len(fences := list(_FENCE.finditer(text))) in (1, 2):
        start, end = fences[0].end(), fences[1].start() if fences[1:] else len(text)
        if text[start:end].strip():
            text = _blank(text[:start]) + text[start:end]
        else:  # Only the closing fence was copied.
            text = text[: fences[0].start()]
    if _HAS_EXTRAS.search(text):
        for pattern in (_COMMENT, _TRAILING_COMMA):
            text = pattern.sub(lambda found: found[1] or _blank(found[0]), text)
    return text


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)
