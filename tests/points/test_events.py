"""Les Houches files, as streams."""

import gzip
import resource
import subprocess
import tracemalloc

import pytest
from helpers import CHY, ROOT, chy
from points.tables import ANTITOP_FIRST, is_ttg, read, table

from chy_symbolic import ChyError, Point, SizeLimitError, read_events

EXAMPLE = ROOT / "examples" / "events.lhe"
ROWS = table("{code} {status} 1 2 501 0 {x} {y} {z} {E} {m} 0. 9.", ANTITOP_FIRST)
RESONANCE = "23 2 1 2 0 0 59.6 -212.0 -46.4 775.0 741.6 0. 9.\n"
HEAD = '<?xml version="1.0"?>\n<LesHouchesEvents version="3.0">\n'
HEAD += "<!-- an <event> & a < b -->\n<init>\n</init>\n"
TAIL = "</LesHouchesEvents>\n#Random number generator exit values: 3 1 0\n"


def event(rows=ROWS, count=None):
    count = count or rows.count("\n")
    return f"<event npLO='1'>\n{count} 1 1. 173 .01 .1\n{rows}#pdf 1 2\n<w>1 2</w>\n</event>\n"


def events(*texts):
    return HEAD + "".join(texts) + TAIL


PHOTON = event(ROWS.replace("21 1", "22 1"))


@pytest.mark.parametrize(
    "encode",
    [
        str.encode,
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("381.1915164", "0.3811915164D+03").encode(),
        lambda text: text.replace(
            "<init>", "<header>" + "x" * (2**20 - 220) + "</header><init>"
        ).encode(),
    ],
)
def test_an_event_brings_its_process_and_skips_resonances(encode, tmp_path):
    with pytest.warns(UserWarning, match="goes through Z"):
        point = read(tmp_path, encode(events(PHOTON, event(ROWS + RESONANCE))), None, event=2)
    assert is_ttg(point) and point.process == "u u~ > t~ t g" and "event 2" in repr(point)


def test_the_first_event_is_the_default_and_that_is_said():
    with pytest.warns(UserWarning, match=r"several events.*--event"):
        assert Point(EXAMPLE).invariants == Point(EXAMPLE, event=1).invariants


def test_identical_flavours_are_paired_by_the_process(tmp_path):
    text = events(event(ROWS.replace("-6 1", "-2 1").replace("6 1 1", "2 1 1")))
    with pytest.raises(ChyError, match=r"event 1: .*one mass, so number them"):
        read(tmp_path, text, None)
    assert is_ttg(read(tmp_path, text, "u1 u1~ > u2 u2~ g"))


@pytest.mark.parametrize(
    ("content", "number", "message"),
    [
        (events(event(), PHOTON), 2, r"event 2: .*'photon \(PDG code 22\)', which is outside QCD"),
        (events(event()), 2, "it has 1 events, so there is no event 2"),
        (events(event()), 0, "counted from 1"),
        (events(event(count=6)), 1, "counts 6 particles, and it lists 5"),
        (events(event(count=4)), 1, "counts 4 particles, and it lists 5"),
        (events(event(ROWS.replace(" 0. 9.", "", 1))), 1, "row 1 does not have the 13 values"),
        (events(event(ROWS.replace("225.0448414", "NaN"))), 1, "'NaN' is not a number"),
        (events(event(ROWS.replace("225.04", "225.14"))), 1, r"row 5 \(outgoing g\) is off"),
        (events("<event></event>"), 1, "event 1"),
        (HEAD + event() + event()[:150], 2, "event 2 has no end"),
        (events(event().replace("</event>", ""), event()), 1, "event 1 has no end"),
        (HEAD + event(), 2, "cut off after event 1"),
        (gzip.compress(events(event()).encode())[:-10], 2, "unfinished gzip"),
        (gzip.compress(events(event()).encode())[:-8] + bytes(8), 1, "damaged"),
    ],
)
def test_bad_files(content, number, message, tmp_path):
    with pytest.raises(ChyError, match=message):
        read(tmp_path, content, None, event=number)


def test_the_iterator_stops_at_a_refusal_or_hands_it_over(tmp_path):
    (tmp_path / "e").write_text(events(event(), PHOTON, event()))
    refusals = []
    points = list(read_events(tmp_path / "e", on_refusal=refusals.append))
    assert list(map(is_ttg, points)) == [True, True] and "event 2" in str(*refusals)
    with pytest.raises(ChyError, match="event 2"):
        list(read_events(tmp_path / "e"))
    with pytest.raises(ChyError, match="no Les Houches"):
        list(read_events(ROOT / "examples" / "ttg.txt"))


@pytest.mark.slow
def test_memory_does_not_grow_with_the_file(tmp_path):
    peaks = []
    for count in (10_000, 100_000):
        (tmp_path / "e").write_bytes(gzip.compress(events(event() * count).encode(), 1))
        tracemalloc.start()
        assert is_ttg(Point(tmp_path / "e", event=count))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_the_limit_applies_to_one_event(tmp_path):
    with pytest.raises(SizeLimitError, match="larger than 1 MB"):
        read(tmp_path, events(event(ROWS + "# " + "x" * 2**20 + "\n", 5)), None)


@pytest.mark.parametrize("start", ["", HEAD, HEAD + "<!--", HEAD + "<event>"])
def test_gigabytes_on_one_line_are_refused_under_a_memory_cap(start, tmp_path):
    (tmp_path / "e.gz").write_bytes(
        gzip.compress(start.encode()) + gzip.compress(b"1" * 2**22) * 1024
    )

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (300 * 2**20,) * 2)

    command = [*CHY, "solve", "--at", tmp_path / "e.gz"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, check=False)
    assert done.returncode == 2 and " MB" in done.stderr


def test_the_command_takes_an_event():
    done = chy("amplitude", "1234", "--at", EXAMPLE, "--event", "2", "--helicities", "++++")
    assert done.returncode == 0 and "row 3 (outgoing t), mass 173" in done.stderr
