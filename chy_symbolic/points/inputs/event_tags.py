"""Cutting a Les Houches file (hep-ph/0609017) into its events, as a stream.

An XML parser would hold a whole element of any size, and stop at the first bad event or at a
header that is not well formed. So the few tags that matter are found here. An event that lacks one
or both of its tags is found by its rows, and keeps its number.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from ...errors import ChyError, SizeLimitError
from ...files import MEGABYTE, encoding_of

# A header holds run cards, and at times grids.
MOST_HEADER_MEGABYTES = 16
# The root tag comes within so many bytes, after at most a declaration and a short comment.
_PREAMBLE = 4096
# A tag is looked at only once so many characters after its start are there, so that it is whole.
_LONGEST_TAG = 2**16
# So much of a line before a tag is enough to tell whether it is a sentence.
_LONGEST_LINE, _LAST_PARTS = 1000, 8
# No header speaks of more events than these.
_MOST_HELD = 100
# An event has fewer than a thousand particles.
_COUNT_WIDTH = 4

_ROOT = "LesHouchesEvents"
_HIDDEN_UNTIL = {"!--": "-->", "![CDATA[": "]]>"}
# A quoted value may hold a ">". If the quotes do not pair, the tag ends at the first one.
_ATTRIBUTES = r"""(?:(?:[^<>"']++|"[^"\n]*+"|'[^'\n]*+')*+>|[^<>]*+>)?"""
# An event's first line starts with its number of particles, that of its process, and its weight.
_COUNTS = r"\s*+[0-9]++\s++-?[0-9]++\s++[-+.0-9]"
_TAG = re.compile(
    rf"<(?P<name>/?(?:event|header|init)(?=[\s>])|/?{_ROOT}|(?P<hiding>!--|!\[CDATA\[))"
    rf"(?(hiding)|{_ATTRIBUTES}(?P<counts>(?={_COUNTS}))?)"
)
_PLAIN_START = re.compile(rf"\s*+<event(?=[\s>]){_ATTRIBUTES}(?={_COUNTS})")
_ENDS_LINE = re.compile(r"[ \t]*+(?:[\r\n<]|\Z)")
# A particle has six integers, and seven real numbers. Six numbers open an event.
_PARTICLE = r"(?:[-+]?[0-9]++[ \t]++){6}(?:[-+.0-9][^\s<]*+[ \t]*+){7}"
_ANY_ROW = re.compile(rf"(?<![^\r\n])[ \t]*+{_PARTICLE}")
_EVENT_START = re.compile(
    r"\n[ \t]*+[0-9]++(?:[ \t]++[-+.0-9]\S*+){5}[ \t]*+(?:#.*+)?\r?\n\s*+"
    rf"(?=\S++[ \t]++(?:-?1|-9)[ \t]){_PARTICLE}"
)


class UnfinishedEvent(ChyError):
    """The file ends inside an event, which the message names."""


class EventText(NamedTuple):
    """What stands between the tags of one event, without its XML comments and CDATA."""

    text: str
    fault: str = ""
    """Which tag it lacks, in the words of a message."""


_NO_START = EventText("", "has no <event> line")
_NO_END = EventText("", "has no end")


def is_event_file(head: bytes) -> bool:
    """Tell whether a file that starts with these bytes holds Les Houches events."""
    text = head[:_PREAMBLE].decode(encoding_of(head[:_PREAMBLE]), errors="replace")
    return bool(re.search(rf"<{_ROOT}|\A\W*<event[\s>]", text))


def event_texts(head: bytes, blocks: Iterator[bytes]) -> Iterator[EventText]:
    """Yield each event of the file that `head` and `blocks` make up. Raise an error at the end if
    the file is cut off."""
    pieces = codecs.iterdecode(chain([head], blocks), encoding_of(head), errors="replace")
    count, is_root_open = 0, False
    held: list[EventText] = []
    for opened, text, tag in _stretches(pieces):
        if count and tag == "/event":  # The usual case, which needs none of what follows.
            found = _events_between(opened, text, tag)
            count += len(found)
            yield from found
            continue
        if opened == "header" and not tag:
            raise ChyError("its <header> has no end; the file may be cut off")
        if opened == "event" and not tag:
            *earlier, _ = _events_between(opened, text, tag)
            yield from (*held, *earlier)
            last = count + len(held) + len(earlier) + 1
            raise UnfinishedEvent(f"event {last} has no end; the file may be cut off")
        if opened != "header":
            held += _events_between(opened, text, tag)
        # Before the first particle, a pair of tags may still turn out to be words of the header.
        if held and (count or _ANY_ROW.search(text) or len(held) > _MOST_HELD or not tag):
            count += len(held)
            yield from held
            held.clear()
        elif tag in ("init", "/init"):
            held.clear()
        if tag in (_ROOT, f"/{_ROOT}"):
            is_root_open = tag == _ROOT
    if is_root_open:
        raise ChyError(f"it is cut off after event {count}: </{_ROOT}> is missing")


def _events_between(opened: str, text: str, closed: str) -> list[EventText]:
    """Return the events in the text between two tags. Where tags are lost, there are several."""
    if opened != "event":
        if text.isspace() or not _ANY_ROW.search(text):
            return []
        return [_NO_START] * max(len(_EVENT_START.findall("\n" + text)), 1)
    text = text.lstrip()
    if _has_further_lines(text) and (later := _EVENT_START.findall(text)):
        return [_NO_END] + [_NO_START] * len(later)
    return [EventText(text) if closed == "/event" else _NO_END]


def _has_further_lines(text: str) -> bool:
    """Tell whether an event may go on after the rows that its first line counts."""
    count = text[:_COUNT_WIDTH].partition(" ")[0]
    return not count.isdecimal() or text.count("\n") > int(count) + 1


def _stretches(pieces: Iterable[str]) -> Iterator[tuple[str, str, str]]:
    """Yield the text between each two tags that give the file its structure, with their names
    before and after it. The ends of the file have empty names. Comments and CDATA are left out."""
    buffer, place, hidden_until = "", 0, ""
    parts: list[str] = []
    opened, size = "", 0
    for piece, is_last in _with_end(pieces):
        buffer, place = buffer[place:] + piece, 0
        settled = len(buffer) if is_last else len(buffer) - _LONGEST_TAG
        while place < settled:
            start = place
            if hidden_until:
                end = buffer.find(hidden_until, place)
                place = settled if end < 0 else end + len(hidden_until)
                hidden_until = hidden_until if end < 0 else ""
                size += place - start
                continue
            if opened == "/event" and not parts and (plain := _plain_event(buffer, place)):
                text, place = plain
                yield "event", text, "/event"
                continue
            found = _TAG.search(buffer, place)
            if not found or found.start() >= settled:
                parts.append(buffer[place:settled])
                place, size = settled, size + settled - start
                break
            parts.append(buffer[place : found.start()])
            place, size = found.end(), size + found.end() - start
            is_in_header = opened == "header" and found["name"] != "/header"
            if (is_in_header and not found["hiding"]) or _is_only_mentioned(found, parts):
                parts.append(found[0])
            elif found["hiding"]:
                hidden_until = _HIDDEN_UNTIL[found["hiding"]]
                parts.append(" ")
            else:
                _check_size(opened, size)
                yield opened, "".join(parts), found["name"]
                if "event" in found["name"]:
                    size = 0
                opened, parts = found["name"], []
        _check_size(opened, size)
    yield opened, "".join(parts), ""


def _plain_event(buffer: str, place: int) -> tuple[str, int] | None:
    """Return the text of the event that comes next and the place after it, if it has both its tags
    and no comment. Nearly all events do, and this way is several times quicker."""
    if not (start := _PLAIN_START.match(buffer, place)):
        return None
    end = buffer.find("</event>", start.end(), start.end() + MEGABYTE)
    if end < 0:
        return None
    text = buffer[start.end() : end]
    if "<" in text and ("<!" in text or "<event" in text):
        return None
    return text, end + len("</event>")


def _with_end(pieces: Iterable[str]) -> Iterator[tuple[str, bool]]:
    """Yield each piece with False, and then an empty one with True, even before an error."""
    try:
        for piece in pieces:
            yield piece, False
    except ChyError:
        yield "", True
        raise
    yield "", True


def _is_only_mentioned(tag: re.Match[str], before: list[str]) -> bool:
    """Tell whether an opening tag is a word of a sentence or of a # comment, or opens nothing."""
    if tag["counts"] is not None or tag["name"].startswith(("/", _ROOT)):
        return False
    recent = "".join(part[-_LONGEST_LINE:] for part in before[-_LAST_PARTS:])
    line = re.split(r"[\r\n]", recent)[-1].strip()
    if tag["hiding"]:
        return "#" in line
    if tag[0].endswith("/>") or "#" in line:
        return True
    follows_words = bool(line) and not line.endswith(">")
    if tag["name"] != "event":
        return follows_words
    return follows_words or not _ENDS_LINE.match(tag.string, tag.end())


def _check_size(opened: str, size: int) -> None:
    if opened == "event" and size > MEGABYTE:
        raise SizeLimitError("an event is larger than 1 MB, or has no end")
    if size > (MOST_HEADER_MEGABYTES + 1) * MEGABYTE:
        raise SizeLimitError(f"it has over {MOST_HEADER_MEGABYTES} MB of text with no event")
