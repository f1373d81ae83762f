"""Generators' events whose masses no amplitude can have."""

import numpy as np
import pytest
from phase_space import CODES, boosted, closed, event_file, flat_events, particles

from chy_symbolic import ChyError, Point, Process, squared
from chy_symbolic.colour.squared.passes import Passes
from chy_symbolic.points.many import quick

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def showered(process, masses, count=1, rapidity=1.5):
    """Return events with the masses of the amplitude, and the same with these, as a shower makes
    them: rescaled in the rest frame, and then boosted."""
    clean = flat_events(process, count, energy=400.0)
    dressed = closed(clean[:, 2:, 1:], np.array(masses[2:]), 400.0)
    dressed[:, 2:, 1:] = clean[:, 2:, 1:] * scales(clean, masses[2:])
    dressed[:, 2:, 0] = np.hypot(np.linalg.norm(dressed[:, 2:, 1:], axis=2), masses[2:])
    dressed[:, :2, 1:] = clean[:, :2, 1:] * scales(clean[:, [0, 0, 0, 1]], masses[:2])
    dressed[:, :2, 0] = np.hypot(dressed[:, :2, 3], masses[:2])
    return boosted(clean, rapidity), boosted(dressed, rapidity)


def scales(events, masses):
    """By bisection."""
    lengths, low, high = np.linalg.norm(events[:, 2:, 1:], axis=2), 0, np.full(len(events), 9.0)
    for _ in range(60):
        middle = (low + high) / 2
        is_over = np.hypot(middle[:, None] * lengths, masses).sum(axis=1) > 400
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    return low[:, None, None]


def row(code, status, p, mass, mother=0):
    numbers = " ".join(f"{x:.11e}" for x in (*p[1:], p[0], mass))
    return f"{code} {status} {mother} 0 0 0 {numbers} 0. 9.\n"


def rows_of(process, p, masses):
    codes = [CODES[x[0]] * (-1 if "~" in x else 1) for x in particles(process)]
    return [row(x, -1 if k < 2 else 1, p[k], masses[k]) for k, x in enumerate(codes)]


def written(folder, events):
    texts = [f"<event>\n{len(x)} 1 1 1 1 1\n{''.join(x)}</event>\n" for x in events]
    (folder / "e.lhe").write_text(event_file(texts))
    return folder / "e.lhe"


def file_of(folder, process, masses, count=1):
    clean, dressed = showered(process, masses, count)
    return clean, dressed, written(folder, [rows_of(process, p, masses) for p in dressed])


@pytest.mark.parametrize(
    ("process", "masses", "stated"),
    [
        ("u g > u g g", [0, 0, 0.33, 0, 0], None),
        ("c u > c u", [0, 0, 1.5, 0.33], None),
        ("g g > t t~ g", [0.75, 0.75, 173, 173, 0.75], None),
        ("c g > c g", [1.55, 0.75, 1.55, 0.75], None),
        ("u g > u b b~", [0, 0, 0.33, 4.7, 4.7], None),
        ("c c~ > s s~", [0, 0, 0.5, 0.5], "s=0"),
        ("g g > t t~", [0, 0, 177, 169], None),
        ("g g > t t~ g", [0, 0, 180, 171, 0], "t=173"),
        ("g g > t t~", [0, 0, 171, 171], "t=173"),
        ("g g > b b~", [0, 0, 5, 5], "b=4.7"),
    ],
)
def test_the_event_before_the_shower_comes_back(process, masses, stated, tmp_path, monkeypatch):
    clean, dressed, path = file_of(tmp_path, process, masses, count=4)
    expected, reads, exactly = squared(clean, process=process), [], quick._exactly
    monkeypatch.setattr(quick, "_exactly", lambda x: reads.append(x.number) or exactly(x))
    with pytest.warns(UserWarning, match="rescaling the three-momenta"):
        result = squared(path, masses=stated)
    assert result.summed == pytest.approx(expected.summed, rel=1e-7, abs=0) and reads == [1]
    assert result.masses == expected.masses
    shifts = (abs(dressed - clean).max(axis=2) / dressed[..., 0]).max(axis=1)
    assert result.shifts == pytest.approx(shifts, rel=1e-3)
    assert Point(path, event=3, masses=stated).shift == pytest.approx(shifts[2], rel=1e-3)


def test_each_pair_of_tops_has_its_own_mean(tmp_path, monkeypatch):
    pairs = [(177, 169), (160, 170), (171, 171), (180, 185)]
    masses = [[0, 0, *x] for x in pairs]
    events = [rows_of("g g > t t~", showered("g g > t t~", x)[1][0], x) for x in masses]
    result = squared(path := written(tmp_path, events))
    assert result.masses == [{"t": (a + b) / 2} for a, b in pairs]
    singly = [squared(path, event=k).summed for k in (1, 2, 3, 4)]
    assert result.summed == pytest.approx(singly, rel=1e-11)
    # Double-doubles take the masses anew.
    monkeypatch.setattr(Passes, "in_doubles", lambda *_: np.nan)
    assert squared(path).summed == pytest.approx(singly, rel=1e-11)


def test_round_off_in_the_mass_column_makes_no_new_kind(tmp_path, monkeypatch):
    clean, reads, exactly = flat_events("u g > u g", 3), [], quick._exactly
    expected = squared(clean, process="u g > u g").summed
    monkeypatch.setattr(quick, "_exactly", lambda x: reads.append(x.number) or exactly(x))
    events = [rows_of("u g > u g", p, [0, 1e-6 * k, 2e-6, 3e-7 * k]) for k, p in enumerate(clean)]
    assert squared(written(tmp_path, events)).summed == pytest.approx(expected) and reads == [1]


def test_columns_with_keys_of_their_own_are_mended_too():
    clean, dressed = showered("g g > t t~", masses := [0, 0, 177, 169], count=2)
    fixed = {"pdgId": [21, 21, 6, -6], "status": [-1, -1, 1, 1], "mass": masses}
    events = [
        dict(zip(("E", "px", "py", "pz"), p.T, strict=True), **fixed, run=7, masses={"t": mass})
        for p, mass in zip(dressed, (173, 170), strict=True)
    ]
    with pytest.warns(UserWarning, match="not used: 'run'"):
        result = squared(events)
    assert result.summed[0] == pytest.approx(squared(clean[0], process="g g > t t~").summed)
    assert result.masses == [{"t": 173}, {"t": 170}]


def test_an_amplitude_takes_such_an_event(tmp_path):
    clean, _, path = file_of(tmp_path, "u g > u g", [0, 0, 0.33, 0])
    points = Point(path), Point(clean[0], process="u g > u g")
    ours, theirs = (Process(4, 1).amplitude(1234, "--++", at=x)["--++"] for x in points)
    assert np.abs(ours) == pytest.approx(np.abs(theirs), rel=1e-8) and abs(ours[0])


def test_tops_that_decay_are_outgoing(tmp_path):
    clean, (p,) = showered("g g > t t~", masses := [0, 0, 177, 169])
    gluons = rows_of("g g > t t~", p, masses)[:2]
    tops = [row(6, 2, p[2], 177, 1), row(-6, 2, p[3], 169, 1)]
    decays = [(24, 2, 3), (5, 1, 3), (-24, 2, 4), (-5, 1, 4), (2, 1, 5), (-1, 1, 5), (13, 1, 7)]
    products = [row(code, status, p[2] / 2, 0, mother) for code, status, mother in decays]
    with pytest.warns(UserWarning, match="decay products are skipped"):
        result = squared(written(tmp_path, [gluons + tops + products]))
    assert result.summed == pytest.approx(squared(clean, process="g g > t t~").summed, rel=1e-8)


@pytest.mark.parametrize(
    ("process", "masses", "options", "cause"),
    [
        ("g g > g g", [0, 0, 9, 0], {}, "off its mass shell"),
        ("u g > u g", [0, 0, 9, 0], {}, "have the masses"),
        ("g g > t t~", [0, 0, 177, 169], {"masses": "t=250"}, "below the threshold 500"),
        ("c g > c g", [0, 0, 1.9, 0], {"tolerance": 1e-8}, "without --tolerance"),
    ],
)
def test_what_is_not_mended(process, masses, options, cause, tmp_path):
    with pytest.raises(ChyError, match=cause):
        squared(file_of(tmp_path, process, masses)[2], **options)


@pytest.mark.parametrize(("axes", "cause"), [([1], "own mass 0"), ([0, 1, 2, 3], "not conserved")])
def test_rescaling_hides_no_wrong_number(axes, cause, tmp_path):
    _, dressed = showered("c g > c g", masses := [0, 0, 1.5, 0], count=2)
    dressed[1, 3, axes] *= 1.01
    with pytest.warns(RuntimeWarning, match=f"1 of 2 events.*event 2.*{cause}"):
        squared(written(tmp_path, [rows_of("c g > c g", p, masses) for p in dressed]))
