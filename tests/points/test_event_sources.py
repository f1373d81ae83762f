"""Events in the formats and the libraries of the field."""

import csv
import gzip
import json
import re
import sys

import numpy as np
import pytest
from helpers import chy
from phase_space import event_file, event_text, flat_events

from chy_symbolic import ChyError, Point, read_events, squared
from chy_symbolic.points.many import quick

TTG = "g g > t t~ g"
EVENTS = flat_events(TTG, 3)
CODES, STATUSES, MASSES = [21, 21, 6, -6, 21], [-1, -1, 1, 1, 1], [0, 0, 173, 173, 0]
WEIGHTS = [0.5, -2.0, 3.0]
COLUMNS = dict(zip(("E", "px", "py", "pz"), np.moveaxis(EVENTS, 2, 0), strict=True))
VALUES = squared(EVENTS, process=TTG).summed


def approx(values, rel=1e-8):
    return pytest.approx(values, rel=rel, abs=0)


def check(make, process=None, weights=None, rel=1e-8):
    """Each source gives the values of the plain array, as a whole and event by event."""
    result = squared(make(), process=process)
    assert result.summed == approx(VALUES, rel)
    assert result.weights is None if weights is None else result.weights.tolist() == weights
    assert squared(Point(make(), process=process, event=2)).summed == approx(VALUES[1], rel)


@pytest.fixture
def exact_reads(monkeypatch):
    numbers, exactly = [], quick._exactly
    monkeypatch.setattr(quick, "_exactly", lambda x: numbers.append(x.number) or exactly(x))
    return numbers


@pytest.fixture
def lhe(tmp_path):
    init = "<init>\n2212 2212 7e3 7e3 0 0 0 0 3 1\n1 0 1 1\n</init>\n"
    texts = [
        event_text(TTG, p)
        .replace(" 1 1.0 ", f" 1 {w} ")
        .replace("</event>", f"<rwgt>\n<wgt id='up'> {2 * w} </wgt>\n</rwgt>\n</event>")
        for p, w in zip(EVENTS, WEIGHTS, strict=True)
    ]
    (tmp_path / "e.lhe").write_text(event_file([init, *texts]))
    return tmp_path / "e.lhe"


def records(kind=float, **columns):
    return np.rec.fromarrays(
        [np.broadcast_to(x, (3, 5)).astype(kind) for x in columns.values()], names=list(columns)
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: records(**COLUMNS),
        lambda: records(**{k: COLUMNS[k] for k in ("pz", "px", "py", "E")}, charge=0),
        lambda: records(**dict(zip("txyz", COLUMNS.values(), strict=True))),
        lambda: [list(x) for x in records(**COLUMNS)],
        lambda: {"momenta": records(**COLUMNS), "masses": {"t": 173}},
        lambda: COLUMNS,
        lambda: [{k: x[event].tolist() for k, x in COLUMNS.items()} for event in range(3)],
        lambda: {"points": EVENTS.tolist()},
    ],
)
def test_records_and_columns(make):
    check(make, TTG)


def test_records_with_codes_need_no_process(tmp_path, exact_reads):
    np.save(tmp_path / "e.npy", records(**COLUMNS, pdgId=CODES))
    assert squared(tmp_path / "e.npy").summed == approx(VALUES) and exact_reads == [1]
    check(lambda: records(**COLUMNS, id=CODES, status=STATUSES, mass=MASSES))
    assert squared(records(**COLUMNS, pid=CODES)[1]).summed == approx(VALUES[1])


def test_one_list_of_codes_for_all_events():
    check(lambda: COLUMNS | {"pid": CODES})


def test_archives(tmp_path):
    np.savez(tmp_path / "one.npz", EVENTS)
    np.savez_compressed(path := tmp_path / "e.npz", momenta=EVENTS, weights=WEIGHTS, process=TTG)
    check(lambda: tmp_path / "one.npz", TTG)
    check(lambda: path, weights=WEIGHTS)
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(ChyError, match="no whole NumPy array"):
        squared(path)


def test_hepevt_is_named(tmp_path):
    (tmp_path / "e").write_text("E  1  5\n   4  21  0  0  3  5  0.0 0.0 2.5E+02 2.5E+02 0.0\n")
    with pytest.raises(ChyError, match="format HEPEVT"):
        squared(tmp_path / "e")


def test_single_precision():
    check(lambda: records(np.float32, **COLUMNS, id=CODES, status=STATUSES, m=MASSES), rel=1e-5)
    check(lambda: {"momenta": records(np.float32, **COLUMNS), "masses": "t=173"}, TTG, rel=1e-5)


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        (np.ma.masked_array(EVENTS, np.arange(60).reshape(3, 5, 4) == 7), "is masked"),
        ([[], *EVENTS[1:]], "has no particles"),
        ([{"particles": [], "weight": 0}, *EVENTS[1:]], "has no particles"),
    ],
)
def test_a_first_event_with_nothing_in_it_loses_no_other(events, cause):
    with pytest.warns(RuntimeWarning, match=f"1 of 3 .*event 1: it {cause}"):
        assert squared(events, process=TTG).summed[1:] == approx(VALUES[1:])


def test_a_number_under_points_is_still_n():
    assert Point({"points": 5, "momenta": EVENTS[0], "process": TTG}).points == 5


def test_weights_beside_a_list():
    check(lambda: {"events": EVENTS, "weights": WEIGHTS}, TTG, WEIGHTS)
    listed = [{"momenta": p, "weight": w} for p, w in zip(EVENTS, WEIGHTS, strict=True)]
    check(lambda: listed, TTG, WEIGHTS)
    with pytest.raises(ChyError, match="one number for each of the 3 points"):
        squared({"events": EVENTS, "weights": [1, 2]}, process=TTG)


@pytest.mark.slow
def test_weights_reach_every_format(lhe):
    result = squared(lhe, all_weights=True)
    assert result.named_weights["up"].tolist() == [1, -4, 6]
    rows = list(csv.DictReader(result.export("csv").splitlines()))
    assert [(x["weight"], x["weight_up"]) for x in rows][1] == ("-2.0", "-4.0")
    assert result.export().splitlines()[3].split()[-2:] == ["-2.0", "-4.0"]
    run = chy("squared", "--at", lhe, "--all-weights", "--event", "2", "--format", "json")
    (record,) = json.loads(run.stdout)["events"]
    assert (record["weight"], record["named_weights"]) == (-2, {"up": -4})
    with pytest.raises(ChyError, match="all_weights=True"):
        _ = squared(lhe).named_weights
    with pytest.warns(UserWarning, match="all weights changes nothing"):
        assert "weight" not in squared(EVENTS, process=TTG, all_weights=True).export("csv")


def test_a_refused_event_keeps_its_weight(lhe):
    lhe.write_text(lhe.read_text().replace(" 21 1 ", " 22 1 ", 1))
    with pytest.warns(RuntimeWarning):
        assert squared(lhe).weights.tolist() == WEIGHTS


def lines(form, separator=" "):
    """Return the rows of each event. `form` has the event e, the index k and the momentum p."""
    return [
        [
            form.format(e=e, k=k, w=WEIGHTS[e], code=CODES[k], p=separator.join(map(repr, p)))
            for k, p in enumerate(event)
        ]
        for e, event in enumerate(EVENTS.tolist())
    ]


def blocks(rows, before="", after=""):
    return "".join(
        before.format(e=e, w=w) + "\n".join(x) + "\n" + after.format(w=w)
        for e, (x, w) in enumerate(zip(rows, WEIGHTS, strict=True))
    )


TEXTS = {
    "blank lines": (blocks(lines("{p}"), after="\n"), TTG, None),
    "dump": (blocks(lines(" {k} {p}"), "Event {e}  Batch 0\n", " ME {w}e-3\n\n"), TTG, None),
    "no separator": (blocks(lines("{p}")), TTG, None),
    "an index": ("process: g g > t t~ g QED=0\n" + blocks(lines("{k} {p}")), None, None),
    "an event number": (blocks(lines("1{e} {code} {p}")), None, None),
    "a line each": ("".join(" ".join(x) + "\n" for x in lines("{p}")), TTG, None),
    "lists": (blocks(lines("[{p}],", ", "), "# point {e}\n"), TTG, None),
    "weights before": (
        blocks(lines("{code} {p}"), "Event {e} of 3, weight = {w}, scale 91.2\n"),
        None,
        WEIGHTS,
    ),
    "process at the end": (blocks(lines("{p}"), after="\n") + f"process: {TTG}", None, None),
    "a comment": (blocks(lines("{p}"), "# event {e} weight {w}\n"), TTG, WEIGHTS),
    "weights after": (blocks(lines("{code} {p}"), after="weight {w}\n\n"), None, WEIGHTS),
    "csv": (
        "pdg,E,px,py,pz,event,weight\n" + blocks(lines("{code},{p},{e},{w}", ",")),
        None,
        WEIGHTS,
    ),
    "one list": (repr(EVENTS.tolist()), TTG, None),
    "JSON lines": (
        "".join(
            f'{{"momenta": {p}, "weight": {w}}}\n'
            for p, w in zip(EVENTS.tolist(), WEIGHTS, strict=True)
        ),
        TTG,
        WEIGHTS,
    ),
    "pandas": (
        "".join(f",{x}{k}" for k in range(5) for x in COLUMNS)
        + "".join(f"\n{e}," + ",".join(x) for e, x in enumerate(lines("{p}", ","))),
        TTG,
        None,
    ),
    "decimal commas": (
        "event;weight;E;px;py;pz\n" + blocks(lines("{e};{w};{p}", ";")).replace(".", ","),
        TTG,
        WEIGHTS,
    ),
}


@pytest.mark.parametrize("name", TEXTS)
def test_texts_of_many_points(name, tmp_path, exact_reads):
    text, process, weights = TEXTS[name]
    (path := tmp_path / "e.txt").write_text(text)
    check(lambda: path, process, weights)
    assert 3 not in exact_reads or name == "decimal commas"


@pytest.mark.parametrize("form", ["process: {0}\n{1}\n", "{1}\nprocess: {0}\n\n"])
def test_each_point_of_a_text_may_state_its_own_process(form, tmp_path):
    processes = ["g g > t t~ g", "u u~ > t t~ g", "g g > t t~ g"]
    text = "".join(
        form.format(x, "\n".join(y)) for x, y in zip(processes, lines("{p}"), strict=True)
    )
    (tmp_path / "e.txt").write_text(text)
    assert squared(tmp_path / "e.txt").processes == processes


@pytest.mark.parametrize("row", ["1 2 3 4 5 6", "1.5 NaN 2.5 3.5", "1.5 2.5 3.5"])
def test_a_bad_point_of_a_text_is_named_with_its_line(row, tmp_path):
    rows = lines("{p}")
    rows[1][2] = row
    (tmp_path / "e.txt").write_text(blocks(rows, after="\n"))
    with pytest.warns(RuntimeWarning, match="event 2: line 9"):
        assert squared(tmp_path / "e.txt", process=TTG).summed[::2] == approx(VALUES[::2])


def test_pylhe_and_awkward(lhe, exact_reads):
    pylhe = pytest.importorskip("pylhe")
    array = pylhe.to_awkward(pylhe.LHEFile.fromfile(lhe))
    check(lambda: array, weights=WEIGHTS)
    assert exact_reads == [1, 1]
    check(lambda: pylhe.LHEFile.fromfile(lhe), weights=WEIGHTS)
    check(lambda: pylhe.LHEFile.fromfile(lhe).events, weights=WEIGHTS)
    check(lambda: array.particles)
    check(lambda: array.particles.vector, TTG)
    event = list(pylhe.LHEFile.fromfile(lhe).events)[1]
    for one in (event, event.particles, array[1], array[1].particles, array.particles.vector[1]):
        assert squared(Point(one, process=TTG)).summed == approx(VALUES[1])
    assert squared(array, all_weights=True).named_weights["up"].tolist() == [1, -4, 6]
    with pytest.warns(RuntimeWarning, match="event 1: it is masked"):
        assert squared(array.mask[[False, True, True]]).summed[1:] == approx(VALUES[1:])
    assert [x.process for x in read_events(array)] == [TTG] * 3


def test_vector():
    vector, awkward = map(pytest.importorskip, ("vector", "awkward"))
    array = vector.array(COLUMNS)
    check(lambda: array, TTG)
    check(lambda: [list(event) for event in array], TTG)
    objects = np.empty((3, 5), object)
    for place in np.ndindex(3, 5):
        objects[place] = array[place]
    check(lambda: objects, TTG)
    check(lambda: vector.zip(COLUMNS), TTG)
    check(lambda: awkward.Array(COLUMNS | {"weight": WEIGHTS}), TTG, WEIGHTS)
    check(lambda: awkward.Array(EVENTS), TTG)
    check(lambda: array.to_rhophizt(), TTG)
    check(lambda: records(pt=array.pt, phi=array.phi, pz=array.pz, mass=MASSES), TTG)
    with pytest.raises(ChyError, match=r"event 1: .*along the beam"):
        squared(records(pt=array.pt, phi=array.phi, eta=np.inf, mass=MASSES), process=TTG)


def test_lheh5(lhe, tmp_path):
    pylhe, h5py = map(pytest.importorskip, ("pylhe", "h5py"))
    pylhe.LHEFile.fromfile(lhe).tofile(path := tmp_path / "e.hdf5")
    check(lambda: path, weights=WEIGHTS)
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["x"] = EVENTS
    with pytest.raises(ChyError, match=r"other\.h5: it is HDF5, but no .*LHEH5"):
        squared(tmp_path / "other.h5")


def hepmc_file(folder, format="hepmc3", hard_status=21, unit="GEV"):
    """Write the events behind two protons, a second scattering and a splitting."""
    pyhepmc, scale = pytest.importorskip("pyhepmc"), 1000 if unit == "MEV" else 1

    def particle(p, code, status):
        return pyhepmc.GenParticle([scale * x for x in (*p[1:], p[0])], code, status)

    def vertex(incoming, outgoing):
        event.add_vertex(joint := pyhepmc.GenVertex())
        for x in incoming:
            joint.add_particle_in(x)
        for x in outgoing:
            joint.add_particle_out(x)

    run = pyhepmc.GenRunInfo()
    run.weight_names = ["nominal", "up"]
    with pyhepmc.open(folder / "e.hepmc", "w", format=format) as file:
        for p, weight in zip(EVENTS, WEIGHTS, strict=True):
            event = pyhepmc.GenEvent(getattr(pyhepmc.Units, unit), pyhepmc.Units.MM)
            event.run_info, event.weights = run, [weight, 2 * weight]
            hard = [particle(p[k], x, hard_status if k < 2 else 23) for k, x in enumerate(CODES)]
            soft = [particle(x / 9, 21, 31) for x in p[:2]]
            for k in (0, 1):
                vertex([particle(9 * p[k], 2212, 4)], [soft[k], hard[k]])
            vertex(soft, [particle(x / 9, 21, 1) for x in p[:2]])
            vertex(hard[:2], hard[2:])
            vertex(hard[4:], [particle(p[4] / 2, 21, 1) for _ in range(2)])
            file.write(event)
    return folder / "e.hepmc"


@pytest.mark.parametrize(("format", "status"), [("hepmc3", 21), ("hepmc2", 21), ("hepmc3", 3)])
def test_hepmc(format, status, tmp_path):
    pyhepmc, path = pytest.importorskip("pyhepmc"), hepmc_file(tmp_path, format, status)
    check(lambda: path, weights=WEIGHTS)
    assert squared(path, all_weights=True).named_weights["up"].tolist() == [1, -4, 6]
    with pyhepmc.open(path) as file:
        assert squared(file).summed == approx(VALUES)
    with pyhepmc.open(path) as file:
        assert squared(file.read()).summed == approx(VALUES[0])
    path.write_bytes(gzip.compress(path.read_bytes().replace(b"\n", b"\r\n")))
    assert squared(path).summed == approx(VALUES)


def test_hepmc_in_mev(tmp_path):
    with pytest.warns(UserWarning, match="converted to GeV"):
        assert squared(hepmc_file(tmp_path, unit="MEV")).summed == approx(VALUES)


def test_hepmc_with_no_marked_hard_process(tmp_path):
    with pytest.raises(ChyError, match="two partons meet at 2 of its vertices"):
        squared(hepmc_file(tmp_path, hard_status=11))


@pytest.mark.parametrize("format", ["hepmc3", "hepmc2"])
@pytest.mark.parametrize("lost", [r"\nP .* -6 .*", r"\nV .*"])
def test_a_damaged_hepmc_file_keeps_its_whole_events(format, lost, tmp_path):
    path = hepmc_file(tmp_path, format)
    path.write_text(re.sub(lost, "", path.read_text(), count=1)[:-200])
    with pytest.warns(RuntimeWarning, match="2 of 3 events"):
        result = squared(path)
    assert result.summed[1] == approx(VALUES[1]) and "cut off" in result.refused[3]
    assert "missing or damaged" in result.refused[1]


@pytest.mark.parametrize(
    ("content", "module"),
    [(b"HepMC::Asciiv3-START_EVENT_LISTING\n", "pyhepmc"), (b"\x89HDF\r\n\x1a\n", "pylhe")],
)
def test_a_missing_extra_is_named(content, module, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    (tmp_path / "e").write_bytes(content)
    with pytest.raises(ChyError, match=rf"file needs {module}, .*\[events\].* install {module}$"):
        squared(tmp_path / "e")
