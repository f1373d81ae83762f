"""Points as they are pasted: JSON with extras, spreadsheets, nested spinors and twistors."""

import json
from fractions import Fraction

import numpy as np
import pytest
import sympy

from chy_symbolic import ChyError, Point, Process

INVARIANTS = Point({"s12": "2.5", "s23": "-0.75"})
MHV = Process(5).amplitude(12345, "--+++")
TWISTORS = [[1, 2, 3, -1], [2, -1, 1, 4], [1, 5, -2, 3], [3, 1, 4, 2], [1, -3, 5, 7]]
ANGLES = [row[:2] for row in TWISTORS]
SQUARES = [
    ["7/5", "2/5"],
    ["-8/11", "38/55"],
    ["-20/77", "7/22"],
    ["-9/70", "-4/5"],
    ["7/10", "3/10"],
]
SPINORS = Point({"angle_spinors": ANGLES, "square_spinors": SQUARES})
FLOATS = np.array([ANGLES, [[float(Fraction(x)) for x in row] for row in SQUARES]])
BY_LEG = FLOATS.transpose(1, 0, 2)


@pytest.fixture
def read(tmp_path):
    def read(text, name="point.txt", **options):
        (tmp_path / name).write_text(text)
        return Point(tmp_path / name, **options)

    return read


@pytest.mark.parametrize("name", ["point.json", "point.txt"])
@pytest.mark.parametrize(
    "text",
    [
        '// from a talk\n{"s12": 2.5, /* s13 = 7 */ "s23": -0.75 # "s12": 4\n}',
        '{"invariants": {"s12": 2.5, "s23": [-0.75, 0, ], }, // last\n}',
        '```json\n{"s12": 2.5, "s23": -0.75}\n```',
        'Here are 2 values:\n\n```\n{"s12": 2.5, "s23": -0.75,}\n```\nUse [them].',
        '{"s12": 2.5, "s23": -0.75}\n```',
        "{'s12': 2.5, s23: -3/4, \u201cnote\u201d: \"it's\"}",
        '{"url": "https://x.org/#a,]", "s12": 2.5, "note": "\\" /*", "s23": -0.75}',
    ],
)
def test_json_with_extras(text, name, read):
    assert read(text, name) == INVARIANTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('```json\n// x\n{"s12": 2.5 "s23": 1}\n```', r"Expecting ',' .*line 3, column 13"),
        ('{"s12": 2.5,, "s23": 1}', "not valid JSON"),
        ('{"s12": 2.5, /* "s23": 1}', "cut off"),
        ('{"colour": 3}', "needs the key .* and this has 'colour'"),
    ],
)
def test_broken_json(text, message, read):
    with pytest.raises(ChyError, match=message):
        read(text, "point.json")


@pytest.mark.parametrize(
    "text",
    [
        "name;value\ns12;2,5\ns23;-0,75\n",
        "s12\t2,5\ns23\t-7,5E-01\n",
        's12,"2,5"\ns23,"-0,75"\n',
        "s12 = 2,5\ns23 = -0,75 GeV^2\n",
        "s12 2,5\ns23 -0,75\n",
        'invariant,value,remark\ns12,2.5,"from table 3, left"\ns23,-3/4,\n',
        "Run of 2024-01-05;;\n;;\ns12;2,5;centre of mass\ns23;-0,75;t * 2 (see 4)\n",
        ",name,unit,value,note\n0,s_1_2,GeV^2,2.5,7\n1,s_2_3,GeV^2,-0.75,8\n",
        "| name | value | remark |\n|---|---|---|\n| s12 | 2,5 | s |\n| s23 | -0,75 | t |\n",
        "s12;s23;remark\n2,5;-0,75;first try\n",
        "remark;value;name\ns;2,5;s12\nt;-0,75;s23\n",
        "s12,s23\n2.5,-0.75\n",
        "name;re;im\ns12;2,5;0\ns23;-0,75;0\n",
        "n = 4\ns12;2,5\ns23;-0,75\nexported in 2024\n",
    ],
)
def test_tables_of_invariants(text, read):
    assert read(text, "point.csv") == INVARIANTS


def test_a_table_keeps_its_settings_and_imaginary_parts(read):
    point = read("prime = 101\npairs;1\ns12;2,5;s\ns23;3;t")
    assert point == Point({"s12": "5/2", "s23": 3}, prime=101, pairs=1)
    assert "remarks beside the invariants are not used" in repr(point)
    assert read("name;re;im\ns12;2,5;-1\ns23;3;") == Point({"s12": "2.5-1j", "s23": 3})
    assert read("name,re,im\ns12,2,5\ns23,3,0") == Point({"s12": "2+5j", "s23": 3})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s12,2,5\ns23,3", "may be a decimal mark"),
        ("name,re,im\ns12,2,5,1\ns23,3,0", "may be a decimal mark"),
        ("name,value,remark\ns12,2,5 GeV^2\ns23,3,t", "may be a decimal mark"),
        ("s12;2;5\ns23;3;1", "has a second number"),
        ("s12;1,234\ns23;2.5", "no thousands separators"),
        ("s12;1.234,5\ns23;2,5", "is not a number"),
        ("s12;(2.5);s\ns23;3;t", "may be negative"),
        ("s12;;s\ns23;2,5;t", "has no value"),
        ("s12;2,5;s\ns23;3;t\n;4;u", "has no name"),
        ("s12;2,5;s\ns23;3;t\n+ 1", "has no name"),
        ("s12;2,5;GeV^2\ns23;3;TeV^2", "mixes units"),
        ("s12;2,5;s\ns23;3;t\ns12;2;again", "twice"),
        ("s12;s23\n2,5;1\n3,5;1", "2 rows of values"),
        ("s12,s23\n2,5,1", "3 values under 2 headings"),
    ],
)
def test_doubtful_tables(text, message, read):
    with pytest.raises(ChyError, match=message):
        read(text, "point.csv")


def is_the_point(point):
    return complex(MHV.evaluate(point).to_sympy()) == pytest.approx(-5j / 308, rel=1e-12)


NESTED = {
    "by leg": BY_LEG.tolist(),
    "by kind": FLOATS.tolist(),
    "as lips has them": [[[[a], [b]], [[c, d]]] for (a, b), (c, d) in BY_LEG.tolist()],
    "pairs": np.stack([BY_LEG, 0 * BY_LEG], axis=-1).tolist(),
}


@pytest.mark.parametrize("shape", NESTED)
def test_nested_spinors(shape, read):
    lists = NESTED[shape]
    texts = [json.dumps(lists), json.dumps({"momenta": lists}), json.dumps({"spinors": lists})]
    if shape != "pairs":
        python = repr(lists).replace("]", " + 0j]", 1)
        texts += [python, f"import numpy\nmomenta = numpy.array({python})"]
        texts += [repr(lists).replace("[", "{").replace("]", "}")]
    assert all(map(is_the_point, [Point(lists), *map(read, texts)]))


def test_labels_of_nested_spinors_are_not_passed_over(read):
    lines = [f"k{k} = {leg}" for k, leg in enumerate(BY_LEG.tolist(), 1)]
    assert is_the_point(read("\n".join(lines)))
    with pytest.raises(ChyError, match="their labels say otherwise"):
        read("\n".join(reversed(lines)))


def test_the_spinors_of_a_point_make_it_again():
    assert Point(SPINORS.spinors) == SPINORS == Point({"lambda": ANGLES, "lambda_tilde": SQUARES})
    assert is_the_point(Point(FLOATS)) and is_the_point(Point(BY_LEG))


def test_rows_that_pass_only_as_spinors_are_told_so(read):
    rows = BY_LEG.reshape(5, 4)
    for source in (lambda: Point(rows), lambda: read(str(rows.tolist()))):
        with pytest.raises(ChyError, match="give --layout spinors"):
            source()
    with pytest.raises(ChyError) as caught:
        Point(rows + 1)
    assert "spinors" not in str(caught.value)


def test_twistors(read):
    table = "\n".join(" ".join(map(str, row)) for row in TWISTORS)
    labelled = [f"Z[{k}] = {tuple(row)}" for k, row in enumerate(TWISTORS, 1)]
    points = [
        Point({"twistors": TWISTORS}),
        Point({"Momentum twistors": np.reshape(TWISTORS, (5, 2, 2))}),
        Point({"twistors": TWISTORS, "invariants": SPINORS.invariants}),
        Point({"lambda": ANGLES, "mu": [row[2:] for row in TWISTORS]}),
        Point({f"Z{k}": TWISTORS[k - 1] for k in (2, 1, 5, 3, 4)}),
        read(f"lambda_0 lambda_1 mu_0 mu_1\n{table}"),
        Point(TWISTORS, layout="twistors"),
        Point(np.transpose(TWISTORS), layout="twistors,columns"),
        read(table, layout="twistors"),
        read("\n".join(reversed(labelled))),
        read(f"Zs = {TWISTORS};".replace("[", "{").replace("]", "}")),
    ]
    assert all(x == SPINORS for x in points) and "from momentum twistors" in repr(points[0])
    assert MHV.evaluate(points[0]).to_sympy() == -5 * sympy.I / 308
    with pytest.raises(ChyError, match="give --layout twistors"):
        read(table)


def test_the_invariants_of_twistors_are_their_four_brackets():
    z = np.random.default_rng(1).integers(-50, 50, (6, 4)).tolist()
    two = [sympy.Matrix([z[k - 1][:2], z[k][:2]]).det() for k in range(6)]
    four = sympy.Matrix([z[0], z[1], z[2], z[3]]).det()
    assert Point({"twistors": z}).invariants["s_2_3"] == four / (two[1] * two[3])


@pytest.mark.parametrize(
    ("twistors", "message"),
    [
        ([*TWISTORS, [2, 4, 0, 1]], "6 and 1 have parallel angle spinors"),
        (np.transpose(TWISTORS), "give --layout columns"),
        ([*TWISTORS, [1, 2, 3]], "twistor 6 needs four components"),
        (7, "must be a list"),
    ],
)
def test_bad_twistors(twistors, message):
    with pytest.raises(ChyError, match=message):
        Point({"twistors": twistors})
