import json
import re
from fractions import Fraction

import pytest
from helpers import DATA, SIX_POINT, at, generic, named_values
from hypothesis import given
from hypothesis import strategies as st

from chy_symbolic import ChyError, Point, Process
from chy_symbolic.kinematics.cartesian import minkowski
from chy_symbolic.points.inputs.texts import read_text_point
from chy_symbolic.points.options import Options
from chy_symbolic.points.point import reading_of

REACTION = "u u~ > t t~ b b~"
TABLE = (DATA / "uux_ttxbbx_table.txt").read_text()
ROWS = [line.split() for line in TABLE.splitlines()[2:-1]]
CLEAN = Point(DATA / "uux_ttxbbx_table.txt", process=REACTION)


def table(rows=ROWS, separator=" ", columns=range(6)):
    return "".join(separator.join(row[k] for k in columns) + "\n" for row in rows)


def changed(row, column, value):
    return table(
        [
            [value if (i, k) == (row, column) else x for k, x in enumerate(r)]
            for i, r in enumerate(ROWS)
        ]
    )


def read(folder, content, reaction=REACTION):
    (folder / "point").write_bytes(content if isinstance(content, bytes) else content.encode())
    return Point(folder / "point", process=reaction)


SAVED = {
    "no index": table(columns=range(1, 6)),
    "no masses": table(columns=range(5)),
    "bare": table(columns=range(1, 5)),
    "fortran": table().replace("E", "D"),
    "csv": "n,E,px,py,pz,m\n" + table(separator=","),
    "comma and space": table(separator=", "),
    "tabs": table(separator="\t"),
    "decimal commas": table(separator=";").replace(".", ","),
    "quoted decimal commas": table([[f'"{x.replace(".", ",")}"' for x in r] for r in ROWS], ","),
    "energy last": "px py pz E [GeV]\n" + table(columns=[2, 3, 4, 1]),
    "captioned header": "# momenta: (px, py, pz, E) in GeV\n" + table(columns=[2, 3, 4, 1, 5]),
    "any order": "m;pz;note;E;py;px;n\n"
    + table([[*r, "ok"] for r in ROWS], ";", [5, 4, 6, 1, 3, 2, 0]),
    "sorted rows": table(ROWS[::-1]),
    "names": table(
        [
            [name, *row[1:]]
            for name, row in zip(["u", "u~", "t", "t~", "b", "b~"], ROWS, strict=True)
        ]
    ),
    "comments": "Event 1 of 10 at 1000 GeV\n# 1 2 3 4\n" + table().replace("\n", " ! 5\n\n"),
    "unicode minus": TABLE.replace(" -", " \u2212"),
    "round-off masses": changed(0, 5, "1.0E-05"),
    "windows": TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": TABLE.replace("\n", "\r"),
    "utf-16": TABLE.encode("utf-16"),
    "utf-16 without mark": TABLE.encode("utf-16-be"),
    "code page": ("# Impuls für µ\n" + TABLE).encode("cp1252"),
}


@pytest.mark.parametrize("name", SAVED)
def test_tables_as_people_save_them(name, tmp_path):
    point = read(tmp_path, SAVED[name])
    assert point.masses == (0, 173, Fraction(47, 10))
    assert point.invariants == CLEAN.invariants


@pytest.mark.parametrize(
    ("content", "reaction", "message"),
    [
        (changed(2, 1, "3.823973E+02"), REACTION, r"row 3 \(outgoing t\) is off its mass shell"),
        (changed(4, 2, "3.361089E+00"), REACTION, "sum of the outgoing px"),
        (changed(3, 5, "1.600000E+02"), REACTION, "masses 173 and 160"),
        (changed(2, 3, "NaN"), REACTION, "line 3: 'NaN'"),
        (changed(2, 3, "#DIV/0!"), REACTION, "line 3: '#DIV/0'"),
        (changed(2, 3, "1,171.9"), REACTION, "line 3: '1,171.9'"),
        (changed(2, 3, ""), REACTION, "line 3 has 5 values"),
        (table(ROWS[:5]), REACTION, "5 momenta"),
        (table(), None, "--process"),
        (table(), "u u~ > t t~ t t~", "off its mass shell"),
        (table(), "u u~ > t t~ b c~", "flavour b"),
        (table(), "u u~ > t t~ e+ e-", "unknown particle"),
        (table(), "u u~ t t~ b b~", 'one ">"'),
        (table(), "u u~ > t t~ g g", "off its mass shell"),
        (b"PK\x03\x04 a workbook", REACTION, "not a text file"),
        ("\n", REACTION, "empty"),
    ],
)
def test_bad_tables(content, reaction, message, tmp_path):
    with pytest.raises(ChyError, match=message):
        read(tmp_path, content, reaction)


def test_a_primitive_amplitude_needs_distinct_flavours():
    point = Point([[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]], process="u u > u u")
    with pytest.raises(ChyError, match="pair them by number"):
        Process(4, 2).amplitude(1234, at=point)
    with pytest.raises(ChyError, match="pair them by number"):
        Point({"1,2": 2, "2,3": 3}, process="u u > u u")


def test_numbered_lines_of_one_flavour(tmp_path):
    assert read(tmp_path, table(), "U1 U1~ > t t~ u2 u2bar").invariants == CLEAN.invariants


def test_seven_digits_give_the_amplitude_to_about_as_many():
    reference = json.loads((DATA / "amplitudes" / "uux_ttxbbx.json").read_text())["primitives"][0]
    values = Process(6, 3).amplitude(reference["word"], at=CLEAN)
    for helicities, expected in reference["abs2"].items():
        assert abs(values[helicities][1]) ** 2 == pytest.approx(expected, rel=1e-4, abs=0)
    assert 1e-9 < CLEAN.shift < 1e-6
    assert re.search(r"1 = q1: row 2 \(incoming u~\)", repr(CLEAN))


def test_the_projection_is_on_shell_and_keeps_the_beams():
    measured = reading_of(CLEAN).momenta
    momenta = measured.projected(80)
    for letter, p in enumerate(momenta, 1):
        assert abs(minkowski(p, p) - measured.mass(letter) ** 2) * 10**72 < 1
    assert all(abs(sum(axis)) * 10**72 < 1 for axis in zip(*momenta, strict=True))
    assert momenta[0][1:3] == momenta[-1][1:3] == (0, 0)


def test_exact_momenta_stay_exact():
    point = Point({"momenta": [[-5, 0, 0, -5], [-5, 0, 0, 5], [5, 3, 0, 4], [5, -3, 0, -4]]})
    assert (point.shift, point.invariants) == (0, {"s_1_2": 100, "s_2_3": -90})


def test_any_sufficient_set_of_invariants():
    s = generic(6)
    keys = ["1_2", "2_3", "3_4", "4_5", "5_6", "1_6", "1_2_3", "2_3_4", "3_4_5"]
    planar = {f"s_{key}": named_values(s)[f"s_{key}"] for key in keys}
    assert Point(planar).invariants == Point(at(s)).invariants
    assert Point(named_values(s)).invariants == Point(at(s)).invariants
    assert Point(SIX_POINT["point"]).points == 6


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (dict(list(at(generic(6)).items())[1:]), "add s_1_2"),
        (at(generic(6)) | {"5,6": "1"}, "inconsistent.*s_5_6"),
        (at(generic(6)) | {"2,1": "1"}, "twice"),
        ({"1,1": 3}, "names no invariant"),
        ({"1,2": "1e999999", "2,3": 1}, "exponent"),
        ({"1,2": "1/0", "2,3": 1}, "divides by zero"),
        ({"1,2": True, "2,3": 1}, "not a number"),
        ({"1,300": 1}, "limited"),
        ({"pairs": 4, "invariants": at(generic(6))}, "2 n_q <= n"),
        ({"momenta": [[1, 2, 3]] * 4}, "four components"),
        ({"pairs": 1, "masses": [], "momenta": [[1, 0, 0, 1]] * 4}, "one mass"),
    ],
)
def test_bad_records(source, message):
    with pytest.raises(ChyError, match=message):
        Point(source)


def test_the_point_must_fit_the_process():
    with pytest.raises(ChyError, match="n_q = 3, and n_q = 2"):
        Process(6, 2).coefficients(at=SIX_POINT["point"])


JUNK = st.lists(st.sampled_from(["1", "-2.5", "3,5", "E", "px", ";", ",", '"', "#", "u~"]))
EXACT_ROWS = ["-5 0 0 -5", "-5 0 0 5", "5 3 0 4", "5 -3 0 -4"]


def invariants_among(junk):
    """Of the exact rows with lines of junk at these places among them, or None if refused."""
    lines = list(EXACT_ROWS)
    for place, words in junk:
        lines.insert(place, " ".join(words))
    try:
        return read_text_point("\n".join(lines), Options()).invariants().independent
    except ChyError:
        return None


@given(st.lists(st.tuples(st.integers(0, 4), JUNK), max_size=3))
def test_junk_among_the_rows_is_refused_or_changes_nothing(junk):
    found = invariants_among(junk)
    assert found is None or list(found) == [100, -90]


def test_a_sentence_among_the_rows_is_read_and_a_further_row_refused():
    assert list(invariants_among([(2, ["E", "1"]), (0, ["#", "px"])])) == [100, -90]
    assert invariants_among([(2, ["1", "-2.5", "1", "1"])]) is None
