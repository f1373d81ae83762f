"""Cutting a HepMC file into its events, and checking that each is whole.

HepMC's reader stops for good at a bad event, takes a cut-off file for a whole one, and may crash
the program where a line is missing. So it gets one event at a time, and only one that is whole.
"""

import re
from collections.abc import Iterator

from ...errors import ChyError, SizeLimitError
from ...files import MEGABYTE

EVENT_MARK = b"\nE "
_START = re.compile(rb"^\W{0,3}HepMC::(Asciiv3|IO_GenEvent)-START_EVENT_LISTING", re.MULTILINE)
_END = b"-END_EVENT_LISTING"
_BAD_UNITS = re.compile(rb"\nU(?! [GM]EV [MC]M)")
_PREAMBLE = 4096
# Even an event of a collision of heavy ions is smaller.
_MOST_MEGABYTES = 64

# In these patterns, I is an integer, N a negative one and R a real number, each after a space.
_PIECES = {
    b"N": rb"(?: -[1-9][0-9]{0,9})",
    b"I": rb"(?: -?[0-9]{1,10})",
    b"R": rb"(?: [-+]?[0-9.]++(?:[eE][-+]?[0-9]++)?)",
}


def _line(kind: bytes, pattern: bytes) -> re.Pattern[bytes]:
    return re.compile(
        b"\n" + kind + re.sub(b"[INR]", lambda x: _PIECES[x[0]], pattern) + rb"(?!\S)"
    )


_EVENT_3, _EVENT_2 = _line(b"E", b"I(I)(I)"), _line(b"E", b"IIR{3}II(I)III")
_VERTEX_3, _VERTEX_2 = _line(b"V", rb"(N)I \[([0-9,]*+)\]"), _line(b"V", b"NIR{4}(I)(I)I")
_PARTICLE_3, _PARTICLE_2 = _line(b"P", b"(I)(I)IR{5}I"), _line(b"P", b"IIR{5}IRRII")


def is_hepmc_file(head: bytes) -> bool:
    """Tell whether a file that starts with these bytes holds HepMC events as text."""
    return bool(_START.search(head[:_PREAMBLE]))


def header_and_events(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield the header of the file, and then the text of each event."""
    rest, prefix = b"", b""
    for block in blocks:
        *whole, rest = (rest + block.replace(b"\r", b"")).split(EVENT_MARK)
        for piece in whole:
            yield prefix + piece
            prefix = EVENT_MARK
        if len(rest) > _MOST_MEGABYTES * MEGABYTE:
            raise SizeLimitError(f"an event is larger than {_MOST_MEGABYTES} MB")
    if _END not in rest:
        raise ChyError("the line END_EVENT_LISTING is missing; the file may be cut off")
    yield prefix + rest


def version_and_preamble(header: bytes) -> tuple[int, bytes]:
    """Return the version of the format, and the lines of the header that an event needs: its start,
    and the names of the weights."""
    start = _START.search(header)
    if start is None or b"\nP " in header:
        raise ChyError("its header, or the line that starts its first event, is damaged")
    names = re.findall(rb"\nW .*", header)
    line = start[0][start[0].index(b"HepMC") :]
    return 3 if start[1] == b"Asciiv3" else 2, b"".join([line, *names])


def is_whole(event: bytes, version: int) -> bool:
    """Tell whether an event has the vertices and particles that it counts, each on a full line."""
    if _BAD_UNITS.search(event):
        return False
    return _is_whole_in_3(event) if version == 3 else _is_whole_in_2(event)


def _is_whole_in_3(event: bytes) -> bool:
    if not (counts := _EVENT_3.match(event)):
        return False
    particles = [(int(own), int(parent)) for own, parent in _PARTICLE_3.findall(event)]
    vertices = _VERTEX_3.findall(event)
    numbers = range(1, len(particles) + 1)
    # A vertex that has one incoming particle is not written: its particles name that one.
    implied = {parent for _, parent in particles if parent > 0}
    incoming = {int(x) for _, listed in vertices for x in listed.split(b",") if x}
    return (
        int(counts[2]) == len(particles) == event.count(b"\nP ")
        and len(vertices) == event.count(b"\nV ")
        and int(counts[1]) == len(vertices) + len(implied - incoming)
        and [own for own, _ in particles] == list(numbers)
        and (implied | incoming) <= set(numbers)
    )


def _is_whole_in_2(event: bytes) -> bool:
    start, *vertices = event.split(b"\nV ")
    if not (counts := _EVENT_2.match(start)) or int(counts[1]) != len(vertices) or b"\nP" in start:
        return False
    for text in vertices:
        found, particles = _VERTEX_2.match(b"\nV " + text), len(_PARTICLE_2.findall(text))
        if not found or not int(found[1]) + int(found[2]) == particles == text.count(b"\nP "):
            return False
    return True
