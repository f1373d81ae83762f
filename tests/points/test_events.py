"""Les Houches files, as streams."""

import gzip
import resource
import subprocess
import tracemalloc

import numpy as np
import pytest
from helpers import CHY, ROOT, chy
from points.tables import ANTITOP_FIRST, is_ttg, read, table

from chy_symbolic import ChyError, Point, SizeLimitError, read_events, squared
from chy_symbolic.points.inputs import event_tags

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
        (events("<header>", event()), 1, "<header> has no end"),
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
        list(read_events(ROOT / "examples" / "ttg.txt", process="g g > t t~ g"))


OTHER = event(table("{code} {status} 1 2 501 0 {x} {y} {z} {E} {m} 0. 9."))
FIRST, SECOND = "u u~ > t~ t g", "u u~ > t t~ g"


def without_start(text):
    return text.partition("\n")[2]


def without_end(text):
    return text.replace("</event>", "")


def with_line(line):
    return event().replace("#pdf", f"{line}\n#pdf")


def processes_or_errors(path):
    found = []
    for point in read_events(path, on_refusal=lambda error: found.append(str(error))):
        found.append(point.process)
    return found


@pytest.mark.parametrize(
    ("damaged", "faults"),
    [
        (without_start(event()), ["has no <event> line"]),
        (without_end(event()), ["has no end"]),
        (without_start(without_end(event())), ["has no <event> line"]),
        (without_start(without_start(event())), ["has no <event> line"]),
        (event().replace("<event", "<evnt"), ["has no <event> line"]),
        (without_start(without_end(event())) * 2, ["has no <event> line"] * 2),
        (without_end(event()) + without_start(event()), ["has no end", "has no <event> line"]),
        (
            (without_end(event()) + without_start(event())).replace("#pdf 1 2\n<w>1 2</w>\n", ""),
            ["has no end", "has no <event> line"],
        ),
        (event()[:100], ["has no end"]),
    ],
)
@pytest.mark.parametrize("before", [0, 1])
def test_an_event_that_lacks_a_tag_keeps_its_number(damaged, faults, before, tmp_path):
    (path := tmp_path / "e").write_text(events(event() * before, damaged, OTHER))
    errors = [f"event {k} {fault}" for k, fault in enumerate(faults, before + 1)]
    assert processes_or_errors(path) == [*[FIRST] * before, *errors, SECOND]
    assert Point(path, event=before + len(faults) + 1).process == SECOND
    with pytest.warns(RuntimeWarning):
        assert list(squared(path).refused.values()) == errors


def test_the_last_event_may_lack_its_first_tag(tmp_path):
    (path := tmp_path / "e").write_text(events(OTHER, without_start(event())))
    assert processes_or_errors(path) == [SECOND, "event 2 has no <event> line"]


@pytest.mark.parametrize(
    "content",
    [
        *(
            events(event(), OTHER).replace("<init>", f"{text}\n<init>")
            for text in (
                "<header>Each <event> block is weighted.</header>",
                f"<header>\n<sample>\n{OTHER}</sample>\n</header>",
                "<header><![CDATA[\n</header>\n<event>\n]]></header>",
                "<header>\n<event>\n" + "x" * (2**20 + 2**17) + "</header>",
                "<header />",
                "Each <event> ends with </event>.",
                "<event>\nrows\n</event>",
            )
        ),
        events(event(), OTHER).replace("</init>", "<by>writes <event> tags</by></init>"),
        events(event(), f"<!--\n{event()}-->\n", OTHER),
        events(event(), "# the next <event>\n<event> tags may have attributes\n", OTHER),
        events(event(), "</event>\n", OTHER),
        events(event().replace("npLO='1'", """a="x > 1" b='<event>'"""), OTHER),
        events(event().replace("npLO='1'", "a='1"), OTHER),
        events(event().replace("'1'>", "'1'>\n<!-- a > b -->"), OTHER),
        events(event(), OTHER).replace("\n<event", "<event"),
        *(
            events(with_line(line), OTHER)
            for line in (
                "<!-- </event>\n<event>\n -->",
                "<![CDATA[</event>\n<event>\n]]>",
                "# reweighted <event>",
                "# an open <!--",
                "<note>of this <event>\n</note>",
                "this optional line has as many words as the row of a particle",
                " ".join(["0.5"] * 13),
                " ".join(["1"] * 13),
                " ".join(map(str, range(1, 14))),
            )
        ),
    ],
    ids=lambda content: "",
)
def test_only_events_count_as_events(content, tmp_path):
    (tmp_path / "e").write_text(content)
    assert processes_or_errors(tmp_path / "e") == [FIRST, SECOND]


@pytest.mark.parametrize("size", [1, 7, 100])
def test_the_events_do_not_depend_on_where_the_blocks_end(size, monkeypatch):
    monkeypatch.setattr(event_tags, "_LONGEST_TAG", 40)
    data = events(with_line("<!-- </event> -->\n# <event>"), without_start(event()), OTHER).encode()
    blocks = (data[k : k + size] for k in range(50, len(data), size))
    whole = list(event_tags.event_texts(data, iter(())))
    assert list(event_tags.event_texts(data[:50], blocks)) == whole and len(whole) == 3


@pytest.mark.parametrize("integer", [np.int64, np.uint8, np.array])
def test_integers_of_numpy(integer):
    point = Point(EXAMPLE, event=integer(2), points=integer(4), pairs=integer(1))
    assert point.invariants == Point(EXAMPLE, event=2).invariants
    result = squared(EXAMPLE, event=integer(2), colours=integer(4), masses={"t": integer(173)})
    assert result.export("json") == squared(EXAMPLE, event=2, colours=4).export("json")
    modular = Point({"s12": integer(2), "s23": 3}, points=integer(4), prime=integer(101))
    assert repr(modular) == "Point({'s_1_2': '2', 's_2_3': '3'}, prime=101)"
    assert type(modular.points) is int


def test_counts_and_codes_from_an_array_of_floats():
    momenta = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 0], [5, -3, 0, 0]]
    point = Point({"momenta": momenta, "pdg": np.float32([21, 21, 6, -6])}, points=np.float32(4))
    assert point.process == "g g > t t~"


@pytest.mark.parametrize("number", [True, np.True_, 1.5, "1", np.int64(0)])
def test_what_is_no_number_of_an_event(number):
    with pytest.raises(ChyError, match="counted from 1"):
        Point(EXAMPLE, event=number)


def test_the_iterator_says_that_a_mass_is_unused():
    with pytest.warns(UserWarning, match="the mass of b changes nothing"):
        list(read_events(EXAMPLE, masses="b=4.7,u=0"))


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


@pytest.mark.slow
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
