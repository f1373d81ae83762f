"""What a file says of its rows counts, and what it leaves open is settled or refused."""

import gzip
import json
import pickle
import re

import numpy as np
import pytest
import sympy
from helpers import chy
from points.tables import (
    ANTITOP_FIRST,
    CODES,
    MASSES,
    NAMES,
    OUTGOING,
    PROCESS,
    ROWS,
    TTG,
    is_ttg,
    negated,
    read,
    table,
)

from chy_symbolic import ChyError, Point, Process

SWAPPED = [ROWS[k] for k in ANTITOP_FIRST]
FLOATS = np.array(ROWS, dtype=float)
RECORD = "{code} {status} 1 2 501 0 {x} {y} {z} {E} {m} 0. 9."
PYTHIA = (
    " --------  PYTHIA Event Listing  (hard process)  --------\n"
    " no id name status mothers daughters colours p_x p_y p_z e m\n"
    " 0 90 (system) -11 0 0 0 0 0 0 0.000 0.000 0.000 13000.000 13000.000\n"
    " 1 2212 (p+) -12 0 0 3 0 0 0 0.000 0.000 6500.000 6500.000 0.938\n"
    " 2 2212 (p+) -12 0 0 4 0 0 0 0.000 0.000 -6500.000 6500.000 0.938\n"
    " 3 2 (u) -21 1 0 5 6 101 0 0.000 0.000 500.000 500.000 0.000\n"
    " 4 -2 (ubar) -21 2 0 5 6 0 103 0.000 0.000 -500.000 500.000 0.000\n"
    " 5 23 (gamma*/Z0) -22 3 4 6 7 0 0 59.622 -211.990 -46.373 774.955 741.557\n"
    + table(" {k}0 {code} {name} 23 3 4 0 0 1 2 {x} {y} {z} {E} {m}", [3, 2, 4]).replace(
        "40", "8", 1
    )
    + " Charge sum: 0.000 Momentum sum: 0.000 0.000 0.000 1000.000 1000.000\n"
).replace(" 8 -6", " 6 -6")


def swapped(template, **options):
    return table(template, ANTITOP_FIRST, **options)


def in_json(**record):
    return json.dumps(record | {"momenta": SWAPPED})


# Each lists the antitop before the top, and says so.
SAYS_ITS_ORDER = {
    "names": swapped("{name} {E} {x} {y} {z}"),
    "names last": swapped("({E}, {x}, {y}, {z}) {name}"),
    "spelt out": swapped(
        "{name}: {E} {x} {y} {z}", names=["up", "anti-up", "top", "Anti top", "gluon"]
    ),
    "overlines": swapped("{name};{E};{x};{y};{z}", names=["u", "\u016b", "t", "t\u0304", "g"]),
    "variables": swapped("p{name} = [{E}, {x}, {y}, {z}]", names=["u", "ubar", "t", "tbar", "g"]),
    "some names": swapped("{name} {E} {x} {y} {z}", names=["pa", "pb", "t", "tx", "jet"]),
    "comments": swapped("{E} {x} {y} {z} ! the momentum of {name}"),
    "names before labels": swapped("{name}: p = ({E}, {x}, {y}, {z})"),
    "comments above": swapped("// {name}\n{{{E}, {x}, {y}, {z}}},"),
    "two comments": swapped("{name}\n{E} {x} {y} {z}", names=["", "", "# t", "# anti-top", ""]),
    "blocks": swapped("- p: [{E}, {x}, {y}, {z}]\n  id: {code}\n  mass: {m}"),
    "numbered blocks": swapped("Particle {k}\n  p = ({E}, {x}, {y}, {z})"),
    "codes": swapped("{code} {E} {x} {y} {z} {m}"),
    "codes last": swapped("{x} {y} {z} {E} {code}"),
    "codes as floats": swapped("{code:.18e} {E} {x} {y} {z}"),
    "status first": swapped("{status} {code} {E} {x} {y} {z}"),
    "event record": swapped(RECORD),
    "pasted event": "5 1 1.0 173.0 0.0075 0.118\n" + swapped(RECORD),
    "headed record": "id status m1 m2 c1 c2 px py pz E m tau spin\n" + swapped(RECORD),
    "pythia": PYTHIA,
    "pandas": ",pid,px,py,pz,E,weight\n" + swapped("{k},{code},{x},{y},{z},{E},0.5"),
    "named cells": swapped("Particle(pid={code}, px={x}, pz={z}, py={y}, E={E})"),
    "subscripts": swapped("p_{k} = ({E}, {x}, {y}, {z}) GeV  m{k} = {m} GeV"),
    "index": swapped("{k} {E} {x} {y} {z}"),
    "list of names": "names = ['u', 'u~', 't~', 't', 'g']\n" + swapped("{E} {x} {y} {z}"),
    "process line": "Process: u u~ > t~ t g WEIGHTED<=3 @1\n" + swapped("{E} {x} {y} {z}"),
    "outgoing signs": swapped("{name} {status} {E} {x} {y} {z}", rows=OUTGOING)
    .replace("u -1", "2 -1")
    .replace("u~", "-2")
    .replace("t~", "-6")
    .replace("t ", "6 ")
    .replace("g", "21"),
    "json process": in_json(process="2 -2 > -6 6 21"),
    "json codes": in_json(pdg=[CODES[k] for k in ANTITOP_FIRST], masses=MASSES),
    "json objects": json.dumps(
        [
            {"id": CODES[k], **dict(zip(["E", "px", "py", "pz"], ROWS[k], strict=True))}
            for k in ANTITOP_FIRST
        ]
    ),
    "json by name": json.dumps({NAMES[k]: ROWS[k] for k in ANTITOP_FIRST}),
}
OTHER_LAYOUTS = {
    "all incoming": table(rows=[*ROWS[:2], *map(negated, ROWS[2:])]),
    "crossed by hand": table("p{k} = -({E}, {x}, {y}, {z})", [0, 1])
    + table("p{k} = ({E}, {x}, {y}, {z})", [2, 3, 4]),
    "letters": table("{name} {E} {x} {y} {z}", names="abcde"),
    "momenta called q": table("q{k} {E} {x} {y} {z}"),
    "mass after a bracket": table("P[{k}] = ({E}, {x}, {y}, {z})  m={m}"),
    "a matrix called m": "m = {" + table("{{{E}, {x}, {y}, {z}}},")[:-2] + "}",
    "lists": "".join(
        f"{key} = {list(map(float, x))}\n"
        for key, x in zip(["py", "px", "E", "pz"], FLOATS.T[[2, 1, 0, 3]], strict=True)
    ),
    "single components": table("E{k} = {E}; px{k} = {x}; py{k} = {y}; pz{k} = {z}"),
    "column vectors": table(r"p_{k} = \begin{{pmatrix}} {E} \\ {x} \\ {y} \\ {z} \end{{pmatrix}}"),
    "wrapped by fortran": table(" {E} {x} {y}\n {z}"),
    "fixed form": table("      DATA P{k} /{E}D0,{x}D0,\n     1 {y}D0,{z}D0/"),
    "implied loops": table(
        "C     particle {k}\n      DATA (P(I,{k}),I=0,3) /{E}D0,{x}D0,{y}D0,{z}D0/", ANTITOP_FIRST
    ),
    "arrays of components": "".join(
        f"{key} = np.array({x.tolist()})\n"
        for key, x in zip(["E", "py", "px", "pz"], FLOATS.T[[0, 2, 1, 3]], strict=True)
    ),
    "pairs": json.dumps([[[x, 0] for x in row] for row in ROWS]),
    "a sentence": "We take "
    + table("p{k} = ({E}, {x}, {y}, {z}) and").replace("\n", " ")[:-5]
    + ".",
    "superscripts": table("{E}\u00d710\u2070 {x} {y} {z}"),
    "spinor package": table(
        "DeclareSpinorMomentum[{k}, {{SetPrecision[{E}+0.0I, 16], {x}, {y}, {z} }}]"
    ),
    "ruled title": "==== Test point 1 ====\n" + table("({E},{x},{y},{z})"),
    "printed dictionary": str(
        {"process": "u u~ > t~ t g", "momenta": FLOATS[ANTITOP_FIRST].tolist()}
    ),
    "dated": "Run of 2015-08-26 10:30:00, version 3.1.1 (seed 1\n" + table(),
    "gzipped": gzip.compress(table().encode()),
}


@pytest.mark.parametrize("name", [*SAYS_ITS_ORDER, *OTHER_LAYOUTS])
def test_it_is_the_same_point(name, tmp_path):
    assert is_ttg(read(tmp_path, (SAYS_ITS_ORDER | OTHER_LAYOUTS)[name]))


@pytest.mark.parametrize("name", ["names", "codes", "event record", "pythia", "json process"])
def test_named_rows_need_no_process(name, tmp_path):
    point = read(tmp_path, SAYS_ITS_ORDER[name], None)
    assert is_ttg(point) and point.process == "u u~ > t~ t g"


def test_the_order_of_the_top_quarks_decides_the_sign(tmp_path):
    def amplitude(text):
        point = read(tmp_path, text)
        return Process(5, 2).amplitude(12345, "+-+--", at=point, digits=5)["+-+--"][1]

    assert amplitude(SAYS_ITS_ORDER["names"]) == pytest.approx(-1.2810e-4 - 1.785e-5j, rel=1e-4)
    assert amplitude(swapped("{E} {x} {y} {z}")) != amplitude(SAYS_ITS_ORDER["names"])


@pytest.mark.parametrize(
    "source",
    [
        FLOATS,
        FLOATS.T,
        FLOATS[:, [1, 2, 3, 0]].ravel(),
        FLOATS.astype(complex),
        np.stack([FLOATS, 0 * FLOATS], axis=-1),
        tuple(map(tuple, ROWS)),
        sympy.Matrix([list(map(sympy.Rational, row)) for row in ROWS]),
        {f"p{k + 1}": FLOATS[k] for k in ANTITOP_FIRST},
        dict(zip(["E", "px", "py", "pz"], FLOATS.T, strict=True)),
        [[NAMES[k], *ROWS[k]] for k in ANTITOP_FIRST],
    ],
)
def test_arrays_and_lists(source):
    assert is_ttg(Point(source, process=PROCESS))


def test_single_precision_and_other_units():
    assert Point(FLOATS.astype(np.float32).tolist(), process=PROCESS).masses == (0, 173)
    assert [1000 * x for x in Point(FLOATS * 0.001, process=PROCESS).masses] == [0, 173]


def test_a_title_in_another_order_gets_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="mentions the particles as u u~ t~ t g"):
        assert is_ttg(read(tmp_path, "# a point of u u~ -> t~ t g at 1 TeV\n" + table()))


def test_invariants_beside_a_table_get_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="invariants beside them are not"):
        assert is_ttg(read(tmp_path, table() + "s12 = 1e6"))


def test_a_process_may_use_codes_and_order_the_lines(tmp_path):
    assert is_ttg(read(tmp_path, table(), "2 -2 > 6 -6 21"))
    assert is_ttg(read(tmp_path, SAYS_ITS_ORDER["codes"], "q qbar > t t~ g"))
    assert is_ttg(read(tmp_path, SAYS_ITS_ORDER["codes"], "u~ u > g t t~"))


def test_a_record_in_label_order_may_have_its_process_as_a_remark():
    momenta = [OUTGOING[k] for k in (1, 2, 4, 3, 0)]
    record = {"process": PROCESS, "pairs": 2, "masses": [0, 173], "momenta": momenta}
    assert is_ttg(Point(record)) and "in label order" in repr(Point(record))


def test_our_own_names_are_labels(tmp_path):
    text = table(
        "{name} {E} {x} {y} {z}", [2, 3, 4, 0, 1], OUTGOING, ["qbar1", "q1", "q2", "qbar2", "g1"]
    )
    assert is_ttg(read(tmp_path, text, None))


def test_two_readings_are_named_with_the_option_for_each(tmp_path):
    text = swapped("{name} {E} {x} {y} {z}", rows=OUTGOING)
    with pytest.raises(ChyError, match="two readings") as caught:
        read(tmp_path, text)
    layouts = re.findall(r"--layout ([\w,-]+)", str(caught.value))
    assert layouts == ["physical-names", "crossed-names"]
    assert [is_ttg(read(tmp_path, text, layout=x)) for x in layouts] == [True, False]


def test_two_choices_of_beams_are_named_by_their_incoming_rows():
    momenta = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 0, 0, 5], [5, 0, 0, -5]]
    with pytest.raises(ChyError, match=r"results: row 1 \(incoming g\), row 2 \(incoming g\) "):
        Point({"momenta": momenta, "particles": ["g"] * 4})


def test_gluons_need_no_process_and_the_signs_can_be_stated(tmp_path):
    beams_last = "5 3 0 4\n5 -3 0 -4\n5 0 0 5\n5 0 0 -5"
    with pytest.raises(ChyError, match=r"two readings fit.*row 1 \(incoming\).*row 3 \(incoming\)"):
        read(tmp_path, beams_last, None)
    physical = read(tmp_path, "5 0 0 5\n5 0 0 -5\n5 3 0 4\n5 -3 0 -4", None)
    assert physical.invariants == {"s_1_2": 100, "s_2_3": -90}
    signed = "5 0 0 5\n5 0 0 -5\n-5 -3 0 -4\n-5 3 0 4"
    assert "all outgoing" in repr(read(tmp_path, signed, None))
    reversed_point = read(tmp_path, signed, None, layout="incoming")
    assert dict(Process(4).amplitude(1234, at=reversed_point)) == dict(
        Process(4).amplitude(1234, at=physical)
    )


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            table("{name} {E} {x} {y} {z}"),
            {"process": "d d~ > t t~ g"},
            "its rows are 'u u~ > t t~ g'",
        ),
        (
            table("{name} {code} {E} {x} {y} {z}", names=["u", "u~", "t~", "t", "g"]),
            {},
            "row 3 is named t~",
        ),
        (
            table("{name} {E} {x} {y} {z}", names=["u", "u~", "t", "t~", "gamma"]),
            {},
            "'gamma', which is outside QCD",
        ),
        (SAYS_ITS_ORDER["some names"], {"process": None}, "only some rows"),
        (table("{E} {x} {y} {z} 0.25 0.75"), {}, "column [56] is no component"),
        (table("1000 ({E}, {x}, {y}, {z})"), {}, "column 1 is no component"),
        (table("p{k} = 2*({E}, {x}, {y}, {z})"), {}, "arithmetic at '\\*'"),
        (f"np.array({ROWS}) / 1000", {}, "arithmetic at '/'"),
        ("1000 {\n" + table("{{{E}, {x}, {y}, {z}}},") + "}", {}, "arithmetic at '1000'"),
        (table("p{k} = {E} {x} {y} {z}") * 2, {"process": None}, "two rows have the label p1"),
        (table(order=[0, 1, 2, 3]), {"process": "u u~ > t t~"}, "sum of the outgoing E"),
        (table(order=[0, 1, 2, 4]), {}, "4 momenta, and the process 5"),
        (
            table().replace("381.1915164", "381.1915764"),
            {},
            "E of row 3 .outgoing t. were 381.1915164",
        ),
        (" ".join(table().split()[:-1]), {}, "lists 19 numbers"),
        ("px py pz E\n" + table(), {}, "has zero energy|sign|mass shell"),
        (table(), {"layout": "energy-last"}, "sign|mass shell"),
        (table(), {"layout": "incoming"}, "layout incoming does not fit"),
        (table(), {"layout": "crossed-names"}, "does not fit"),
        (table(), {"layout": "rows,columns"}, "exclude each other"),
        (table(), {"layout": "sideways"}, "unknown layout"),
        (table(), {"process": None, "pairs": 2}, "may not be in label order"),
        (table(), {"pairs": 1}, "n_q = 2, and n_q = 1"),
        (table(), {"event": 1}, "needs a Les Houches"),
        (table(), {"tolerance": "-1"}, "from 0 to 0.1"),
    ],
)
def test_refusals(content, options, message, tmp_path):
    with pytest.raises(ChyError, match=message):
        read(tmp_path, content, **options)


def test_reading_runs_no_code(tmp_path):
    trap = f"__import__('pathlib').Path('{tmp_path}/ran').touch()"
    for text in (f"s12 = {trap}\ns23 = 1", f"[[{trap}, 0, 0, 1]]", json.dumps({"s12": trap})):
        with pytest.raises(ChyError):
            read(tmp_path, text, None)
    assert not (tmp_path / "ran").exists()


def test_the_command_says_its_reading_and_takes_the_options(tmp_path):
    (tmp_path / "p").write_text(table("{x} {y} {z} {E}"))
    options = ["--process", PROCESS, "--masses", "t=173", "--tolerance", "1e-8"]
    done = chy("rank", "--at", "p", *options, "--layout", "energy-last", cwd=tmp_path)
    assert done.returncode == 0 and "read as: particles in rows, E last, physical" in done.stderr
    done = chy("coefficients", "-n", "5", "--masses", "t=173")
    assert done.returncode == 2 and "--masses describes a point" in done.stderr


def test_a_point_keeps_its_reading_when_pickled():
    assert repr(pickle.loads(pickle.dumps(TTG))) == repr(TTG)
