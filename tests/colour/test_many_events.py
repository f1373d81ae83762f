"""Files and arrays of events, and the command that squares them."""

import csv
import gzip
import json
import os
import pickle
import pty
import subprocess
import tracemalloc
from contextlib import suppress
from random import Random

import numpy as np
import pytest
from helpers import CHY, DATA, ROOT, chy, chy_json
from phase_space import boosted, event_file, event_text, flat_events

from chy_symbolic import ChyError, Point, read_events, squared
from chy_symbolic.colour.squared.settings import read_settings
from chy_symbolic.colour.squared.stream import outcomes
from chy_symbolic.points.many import quick
from chy_symbolic.points.many.projection import on_shell
from chy_symbolic.points.many.sources import events_in
from chy_symbolic.points.options import Options
from chy_symbolic.points.point import reading_of

TTG = "g g > t t~ g"
EVENTS = flat_events(TTG, 5)
TEXTS = [event_text(TTG, x) for x in EVENTS]
EXAMPLE = ROOT / "examples" / "events.lhe"


@pytest.fixture(scope="module")
def expected():
    return pytest.approx([squared(x, process=TTG).summed for x in EVENTS], rel=1e-9, abs=0)


@pytest.fixture
def exact_reads(monkeypatch):
    numbers, exactly = [], quick._exactly
    monkeypatch.setattr(quick, "_exactly", lambda x: numbers.append(x.number) or exactly(x))
    return numbers


def written(folder, texts):
    (folder / "e.lhe").write_text(event_file(texts))
    return folder / "e.lhe"


@pytest.mark.parametrize(
    "shape",
    [
        lambda x: x,
        lambda x: x.tolist(),
        lambda x: iter(x),
        lambda x: x.swapaxes(1, 2),
        lambda x: np.roll(x, -1, axis=2),
        lambda x: x.reshape(len(x), -1),
        lambda x: x * np.array([-1, -1, 1, 1, 1])[:, None],
        lambda x: {"momenta": x, "masses": {"t": 173}},
        lambda x: [{"momenta": p.astype(str).tolist()} for p in x],
    ],
)
def test_an_array_in_any_shape_needs_one_exact_reading(shape, expected, exact_reads):
    assert squared(shape(EVENTS), process=TTG).summed == expected and exact_reads == [1]


def test_files_and_points(expected, tmp_path):
    np.save(tmp_path / "e.npy", EVENTS)
    (tmp_path / "e.json").write_text(json.dumps(EVENTS.tolist()))
    (tmp_path / "k.json").write_text(json.dumps({"process": TTG, "events": EVENTS.tolist()}))
    (tmp_path / "e.gz").write_bytes(gzip.compress(event_file(TEXTS).encode()))
    for name in ("e.npy", "e.json"):
        assert squared(tmp_path / name, process=TTG).summed == expected
    for source in (tmp_path / "k.json", tmp_path / "e.gz", read_events(tmp_path / "e.gz")):
        assert squared(source).summed == expected
    assert squared(tmp_path / "e.gz", event=3).summed == pytest.approx(expected.expected[2])
    with pytest.raises(ChyError, match="5 events, so there is no event 6"):
        squared(tmp_path / "e.gz", event=6)


def test_a_long_array_keeps_its_order_its_weights_and_its_refusals(expected, monkeypatch):
    monkeypatch.setattr(quick, "_READ_AT_ONCE", 8)
    events, bad = np.tile(EVENTS, (4, 1, 1)), [0, 7, 8, 19]
    events[bad, 2, 0] = np.nan, 1e9, np.inf, 0
    with pytest.warns(RuntimeWarning, match="4 of 20"):
        result = squared({"momenta": events, "weights": np.arange(20)}, process=TTG)
    assert list(result.refused) == [k + 1 for k in bad]
    assert result.weights.tolist() == list(range(20))
    wanted = np.tile(expected.expected, 4)
    wanted[bad] = np.nan
    assert result.summed == pytest.approx(wanted, rel=1e-12, abs=0, nan_ok=True)


def test_a_generator_may_reuse_its_array(expected):
    def refilled():
        buffer = np.empty((5, 4))
        for buffer[:] in EVENTS:
            yield buffer

    assert squared(refilled(), process=TTG).summed == expected


def test_the_command_says_how_it_read_a_lone_point():
    run = chy("squared", "--at", "examples/ttg.txt", "--process", TTG)
    assert "mass 173" in run.stderr and TTG in run.stdout


def test_a_pickled_array_is_refused(tmp_path):
    np.save(tmp_path / "e.npy", np.array([{}], object))
    with pytest.raises(ChyError, match="no whole NumPy array"):
        squared(tmp_path / "e.npy")


def test_processes_may_mix(tmp_path, exact_reads):
    processes = [TTG, "u u > u u", "g u > g u g", "u g > u g g"] * 3
    momenta = [flat_events(x, 1, seed=k)[0] for k, x in enumerate(processes)]
    result = squared(written(tmp_path, map(event_text, processes, momenta)))
    assert result.processes == processes and exact_reads == [1, 2, 3, 4]
    singly = [squared(p, process=x).averaged for x, p in zip(processes, momenta, strict=True)]
    assert result.averaged == pytest.approx(singly, rel=1e-8, abs=0)
    assert pickle.loads(pickle.dumps(result)).export() == result.export()


def test_the_projection_in_doubles_is_the_exact_one():
    rough = np.char.mod("%.5e", EVENTS[0]).tolist()
    point = reading_of(Point(rough, process=TTG)).momenta
    given, exact = (
        np.array([list(map(float, p)) for p in x]) for x in (point.momenta, point.projected(30))
    )
    (moved,) = on_shell(given[None], np.array([[173.0, 0, 0, 0, 173]]))
    assert abs(moved - exact).max() < 1e-12 < 1e-5 < abs(given - exact).max()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("spelling", ["%.16e", "%.10e", "%.6f", "%.6g"])
def test_the_quick_reader_takes_only_what_the_exact_one_takes(spelling):
    generator, events = Random(1), flat_events(TTG, 24)
    for k, p in enumerate(events[1:], 1):
        p[generator.randrange(5), generator.choice([0, 3])] *= 1 + 10 ** -(2 + k / 2)
    texts, singly = np.char.mod(spelling, events).tolist(), np.full(len(events), np.nan)
    for k, text in enumerate(texts):
        with suppress(ChyError):
            singly[k] = squared(text, process=TTG).summed
    assert 0 < np.isnan(singly).sum() < len(events)
    assert squared(texts, process=TTG).summed == pytest.approx(singly, rel=1e-11, nan_ok=True)


BAD = {
    "a wrong digit": (TEXTS[1].replace("+5.0000000000e+02", "+5.0000100000e+02", 1), "conserved"),
    "a photon": (TEXTS[1].replace(" 21 1 ", " 22 1 "), "outside QCD"),
    "no number": (TEXTS[1].replace("+5.0000000000e+02", "nan", 1), "not a number"),
    "an overflow": (TEXTS[1].replace("+5.0000000000e+02", "1e400", 1), ""),
    "no end": (TEXTS[1].replace("</event>", ""), "has no end"),
    "nothing": ("<event></event>", ""),
    "a pole": (event_text("g g > g g", [[5, 0, 0, 5], [5, 0, 0, -5]] * 2), "pole"),
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_event_loses_no_other(fault, expected, tmp_path):
    text, message = BAD[fault]
    with pytest.warns(RuntimeWarning, match="1 of 6 events"):
        result = squared(written(tmp_path, [TEXTS[0], text, *TEXTS[1:]]))
    assert np.delete(result.summed, 1) == expected and np.isnan(result.averaged[1])
    assert list(result.refused) == [2] and result.refused[2].startswith("event 2")
    assert message in result.refused[2]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_that_is_cut_off_keeps_its_whole_events(pack, expected, tmp_path):
    (tmp_path / "e").write_bytes(pack(event_file(TEXTS).encode())[:-100])
    with pytest.warns(RuntimeWarning, match="1 of 5 events"):
        result = squared(tmp_path / "e")
    assert list(result.summed[:4]) == pytest.approx(expected.expected[:4])
    assert result.refused[5].count("event 5") == 1


def test_a_late_refusal_of_the_exact_reader_names_its_event_once(monkeypatch):
    """The quick reader is made to pass an event, which is read again for its exact value."""
    monkeypatch.setattr(quick, "_fits_and_shifts", lambda *_: (np.array([True]), np.zeros(1)))
    events = np.array([[[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]] * 2, float)
    events[1, 2, 1] = 2
    with pytest.warns(RuntimeWarning, match="1 of 2 events"):
        result = squared(events, process="g g > g g", exact=True)
    assert result.refused[2].count("event 2") == 1


def test_an_unused_mass_is_said_once():
    with pytest.warns(UserWarning, match="the mass of b changes nothing") as caught:
        squared(EXAMPLE, masses="b=4.7")
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("refused", "unused"),
    [
        (event_text("g g > s s~", np.ones((4, 4))), ["b"]),
        (BAD["no end"][0], []),
        (BAD["a photon"][0], ["b", "s"]),
    ],
)
def test_a_mass_is_not_called_unused_if_a_refused_event_may_use_it(refused, unused, tmp_path):
    with pytest.warns() as caught:
        squared(written(tmp_path, [TEXTS[0], refused]), masses="s=0,b=4.7")
    notes = [str(x.message) for x in caught if x.category is UserWarning]
    assert notes == [
        f"the mass of {x} changes nothing: no process has such a quark" for x in unused
    ]


def test_a_chosen_event_does_not_speak_for_the_others():
    with pytest.warns(UserWarning, match="mass of u changes nothing: this event has no such"):
        squared(EXAMPLE, event=2, masses="u=0")


def pair_event(code, mass, stretch=1):
    """Two gluons to a quark pair, with the quark's energy too large by a factor."""
    x = (25 - mass**2) ** 0.5
    rows = [(21, -1, 0, 5, 5, 0), (21, -1, 0, -5, 5, 0)]
    rows += [(code, 1, x, 0, 5 * stretch, mass), (-code, 1, -x, 0, 5, mass)]
    lines = "".join("{} {} 0 0 0 0 {} 0 {} {} {} 0 9\n".format(*row) for row in rows)
    return f"<event>\n4 1 1 1 1 1\n{lines}</event>\n"


def test_a_run_says_which_masses_it_took_and_how_far_it_moved_the_momenta(tmp_path):
    texts = [pair_event(3, 0), pair_event(3, 0.5), pair_event(6, 4, stretch=1.0001)]
    path = written(tmp_path, texts + [pair_event(5, x / 2) for x in (5, 8, 2, 3, 4, 6, 7)])
    run = chy("squared", "--at", path, "--tolerance", "1e-3")
    shift = Point(path, event=3, tolerance=1e-3).shift
    assert shift == pytest.approx(1e-4, rel=0.1)
    assert run.stderr.splitlines()[1:] == [
        "note: masses taken: b from 1 to 4; s = 0 or 0.5; t = 4",
        f"note: largest relative shift onto the mass shell: {shift:.3g}, in event 3",
    ]
    with pytest.warns(UserWarning, match="gives the light quark s a mass"):
        result = squared(path, tolerance=1e-3)
    assert result.export() == run.stdout and "# masses taken: b from 1 to 4" in repr(result)
    assert result.masses[:3] == [{"s": 0}, {"s": 0.5}, {"t": 4}]
    assert result.shifts[:3] == pytest.approx([0, 0, shift], abs=1e-12)


@pytest.mark.filterwarnings("error")
def test_a_light_mass_that_is_stated_gets_no_warning(tmp_path):
    assert squared(written(tmp_path, [pair_event(3, 0.5)]), masses="s=0.5").masses == [{"s": 0.5}]


def test_the_quick_reader_gives_the_shift_of_the_exact_one(exact_reads):
    rough = np.char.mod("%.8e", EVENTS).tolist()
    shifts = squared(rough, process=TTG).shifts
    assert exact_reads == [1]
    assert shifts == pytest.approx([Point(x, process=TTG).shift for x in rough], rel=1e-4, abs=0)


@pytest.mark.slow
def test_the_command_reports_a_bad_event_and_keeps_the_rest(expected, tmp_path):
    path = written(tmp_path, [BAD["a photon"][0], *TEXTS])
    run = chy("squared", "--at", path, "-o", tmp_path / "out.csv")
    assert run.returncode == 2 and "event 1: " in run.stderr and "1 of 6" in run.stderr
    bad, *rows = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    assert "photon" in bad["error"] and not bad["summed"]
    assert [float(x["summed"]) for x in rows] == expected
    bad, *rows = json.loads(chy("squared", "--at", path, "--format", "json").stdout)["events"]
    assert bad["summed"] is None and [x["summed"] for x in rows] == expected


def test_the_command_loses_no_file(tmp_path):
    path, out = written(tmp_path, TEXTS), tmp_path / "out.json"
    out.write_text("earlier")
    for extra in (("-o", out, "--process", "u u > u u"), ("-o", path, "--format", "csv")):
        run = chy("squared", "--at", path, *extra)
        assert run.returncode == 2 and "Traceback" not in run.stderr
    assert out.read_text() == "earlier" and path.read_text() == event_file(TEXTS)


def test_the_command_reads_a_pipe_and_passes_its_options():
    arguments = "squared --at /dev/stdin --alpha-s 0.1 --colours 4 --route chy --format json"
    run = subprocess.run(
        [*CHY, *arguments.split()], input=EXAMPLE.read_bytes(), capture_output=True
    )
    record, wanted = json.loads(run.stdout), squared(EXAMPLE, alpha_s=0.1, colours=4)
    assert [x["averaged"] for x in record["events"]] == pytest.approx(wanted.averaged)
    assert (record["route"], record["alpha_s"]) == ("chy", 0.1)


@pytest.mark.parametrize("name", ["events", "weighted"])
def test_the_saved_formats_are_still_written(name):
    """A later release may add keys, and columns after the others."""
    saved = json.loads((DATA / "squared_1" / f"{name}.json").read_text())
    current = chy_json("squared", "--at", EXAMPLE)
    for old, new in zip(saved["events"], current["events"], strict=True):
        assert all(new[key] == pytest.approx(value) for key, value in old.items())
    assert (saved | {"events": current["events"]}).items() <= current.items()
    saved, current = (
        (DATA / "squared_1" / f"{name}.csv").read_text(),
        squared(EXAMPLE).export("csv"),
    )
    assert current.startswith(saved.partition("\n")[0])
    for old, new in zip(*(csv.DictReader(x.splitlines()) for x in (saved, current)), strict=True):
        assert (old | {x: new[x] for x in ("summed", "averaged")}).items() <= new.items()


def test_results_come_before_the_input_ends():
    def endless():
        while True:
            yield {"momenta": EVENTS[0], "process": TTG}

    settings = read_settings(None, None, "recursion", False)
    found = outcomes(events_in(endless(), Options(), None), Options(), settings, lambda *_: None)
    assert next(found).process == TTG


def test_progress_knows_the_total(tmp_path):
    calls = []
    squared(written(tmp_path, TEXTS), progress=lambda *x: calls.append(x[1:]))
    assert calls == [(k, 5) for k in range(5)]


@pytest.mark.slow
def test_a_terminal_gets_a_bar(tmp_path):
    ours, theirs = pty.openpty()
    arguments = ["squared", "--at", written(tmp_path, TEXTS * 8000), "-o", tmp_path / "out.csv"]
    arguments += "--engine", "numpy"  # The bar shows only after a second.
    subprocess.run([*CHY, *map(str, arguments)], stderr=theirs, check=True)
    shown = os.read(ours, 4096).decode()
    assert "-] squaring: events" in shown and "/40000" in shown


@pytest.mark.slow
def test_memory_does_not_grow_with_the_file(tmp_path):
    peaks, settings = [], read_settings(None, None, "recursion", False)
    squared(written(tmp_path, TEXTS * 500))  # What is done once would hide a growth.
    for count in (1000, 10_000):
        path = written(tmp_path, TEXTS * count)
        tracemalloc.start()
        found = outcomes(events_in(path, Options(), None), Options(), settings, lambda *_: None)
        assert sum(not x.error for x in found) == 5 * count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.slow
def test_a_stated_tolerance_holds_in_a_boosted_frame():
    process = "u g > u g g"
    events = np.concatenate([flat_events(process, 1), boosted(flat_events(process, 200), 7)])
    refusals = []
    list(
        read_events(
            {"momenta": events, "process": process}, tolerance=1e-11, on_refusal=refusals.append
        )
    )
    with pytest.warns(Warning):
        assert len(squared(events, process=process, tolerance=1e-11).refused) == len(refusals) > 0
