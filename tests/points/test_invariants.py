"""Invariants in any spelling, and the keys that go with them."""

import json
from fractions import Fraction
from itertools import combinations

import pytest
import sympy
from helpers import DATA, PRIME, chy, generic
from points.tables import OUTGOING, PROCESS, TTG, read

from chy_symbolic import ChyError, Point, Process

VALUES = {(1, 2): "4", (2, 3): "-7/3", (3, 4): "9/5", (4, 5): "4/3", (1, 5): "-8/5"}
FIVE = Point(VALUES)
PLANAR = dict(
    zip(
        ["s12", "s23", "s34", "s45", "s56", "s61", "s123", "s234", "s345"],
        [-1, -2, -3, -5, -7, -11, -13, -17, -19],
        strict=True,
    )
)
RESIDUES = {"s12": 5, "s23": 97, "s34": 12, "s45": 55, "s15": 71}


def each(template, joint="\n", spell=str):
    return joint.join(template.format(i=i, j=j, x=spell(x)) for (i, j), x in VALUES.items())


def fraction(template):
    return lambda x: template.format(
        sign="-" * ("-" in x), p=abs(Fraction(x).numerator), q=Fraction(x).denominator
    )


@pytest.mark.parametrize(
    "text",
    [
        each("s{i}{j} = {x}"),
        each("s{j}{i}={x};", " "),
        each("s_{i}_{j}: {x}"),
        each("s{i}{j},{x}"),
        "{" + each('"s{i}x{j}": "{x}"', ", ") + "}",
        "{" + each("s{i}x{j} -> {x}", ", ", fraction("{sign}({p}/{q})")) + "}",
        "{" + each('"s{i}{j}" \\[Rule] {x}', ",\n", fraction("({sign}{p})/{q}")) + "}",
        each("s[{i}, {j}] = {x};"),
        each("Subscript[s, {i}, {j}] -> {x}", ", ", fraction("Rational[{sign}{p}, {q}]")),
        each('#define s{i}x{j} "{x}"'),
        each("id s{i}{j} = {x};", " "),
        each("      s({i},{j}) = {x}", spell=fraction("{sign}{p}.d0/{q}.d0")),
        each("const double s{i}{j} = {x}; // GeV^2", spell=fraction("{sign}{p}.0 / {q}")),
        each(
            r"\hat{{s}}_{{{i}{j}}} &= {x}\,\mathrm{{GeV}}^2",
            r", \quad ",
            fraction(r"{sign}\frac{{{p}}}{{{q}}}"),
        ),
        each("$s_{{{i},{j}}}$ & ${x}$", r" \\ "),
        each("s{i}{j} = {x}").replace("/", "//"),
        each("s{i}{j} = {x}", spell=fraction("{sign} ({p}/{q})")),
        each("s{i}{j} = {x}", " and ").replace("-8/5", "-1.6."),
        repr(FIVE),
        repr(FIVE.invariants),
    ],
)
def test_spellings(text, tmp_path):
    assert read(tmp_path, text, None).invariants == FIVE.invariants


@pytest.mark.parametrize(
    ("value", "message"),
    [
        *[
            (x, "needs one number")
            for x in (
                "2*3",
                "3 - 1",
                "4,5",
                "2 x",
                "Sqrt[2]",
                "4.1(2)",
                "2^3",
                "",
                "(1+2)/3",
                "--4",
            )
        ],
        ("4-", "needs one number"),
        ("1/2*10^3", "needs one number"),
        ("4 % 101", "is not a number"),
        ("4 TeV^2; s13 = 1 GeV^2", "mixes units"),
        ("3\n + 1", "number with no name"),
        ("3\n / 2", "number with no name"),
        ("4\ns12 = 5", "twice"),
        ("4\nmodulus = 101", "nearest known key is 'prime'"),
        ("4\nmt = 173", "which line has the mass t"),
    ],
)
def test_what_is_not_one_number_is_refused(value, message, tmp_path):
    with pytest.raises(ChyError, match=message):
        read(tmp_path, each("s{i}{j} = {x};").replace("= 4;", f"= {value};"), None)


@pytest.mark.parametrize("key", ["pairs", "n_q", "nq"])
def test_the_number_of_pairs_is_used(key, tmp_path):
    (tmp_path / "p.json").write_text(json.dumps({key: 3} | PLANAR))
    arguments = ["--inverse", "compact", "--entry", "123465", "123456"]
    assert "= 72/11" in chy("coefficients", "--at", "p.json", *arguments, cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("key", "nearest"),
    [
        ("Pairs", "pairs"),
        ("n_pairs", "pairs"),
        ("quarks", "pairs"),
        ("prim", "prime"),
        ("mod", "prime"),
        ("mases", "masses"),
        ("mtop", "masses"),
        ("reaction", "process"),
        ("metric", "layout"),
    ],
)
def test_an_unknown_key_that_could_matter_is_refused(key, nearest):
    with pytest.raises(ChyError, match=f"nearest known key is '{nearest}'"):
        Point({key: 3, "invariants": PLANAR})


@pytest.mark.filterwarnings("error")
def test_other_keys_are_remarks_or_get_a_warning():
    assert Point({"comment": "mass shell", "source": "a paper", "invariants": PLANAR}).points == 6
    with pytest.warns(UserWarning, match="not used: 'weight'"):
        Point({"weight": 2, "invariants": PLANAR})
    with pytest.warns(UserWarning, match="tolerance changes nothing"):
        Point(PLANAR, tolerance=1e-3)


def test_a_prime_in_the_file_is_used_everywhere():
    record, t = {"prime": 101, "invariants": RESIDUES}, sympy.Symbol("t")
    process = Process(5)
    assert process.eliminate(at=record).eliminant == t**2 + 51 * t + 79
    assert process.kernel(at=record) == process.kernel(at=RESIDUES, prime=101)
    assert process.kernel().evaluate(record) == process.kernel().evaluate(RESIDUES, prime=101)
    assert process.rank(at=record) == 2
    with pytest.raises(ChyError, match="modulo 101"):
        process.solve(at=record)
    for source in (record, Point(record)):
        with pytest.raises(ChyError, match=r"101.*103"):
            process.eliminate(at=source, prime=103)


def test_a_prime_in_the_file_lifts_the_size_limit():
    s = generic(9)
    record = {"prime": PRIME, **{pair: s[pair] for pair in combinations(range(1, 9), 2)}}
    assert Process(9).bcj_matrix(rows=["123456789"], at=record)["123456789", "123456789"] == 1


def test_the_rank_modulo_a_prime_may_drop(tmp_path):
    values = json.loads((DATA / "rank_drop" / "integers.json").read_text())["invariants"]
    values = {key: int(x) + 1009 * k**2 for k, (key, x) in enumerate(values.items())}
    assert [Process(6, 3).rank(at={"prime": x} | values) for x in (None, 1009)] == [4, 3]
    (tmp_path / "p.json").write_text(json.dumps({"prime": 1009, "pairs": 3} | values))
    (case,) = json.loads(chy("rank", "--at", tmp_path / "p.json", "--format", "json").stdout)[
        "cases"
    ]
    assert (case["rank"], case["prime"]) == (3, 1009)


def test_redundant_invariants_are_checked_modulo_the_prime():
    s = generic(5)
    modular = {pair: int(s[pair]) % 1009 for pair in combinations(range(1, 6), 2)}
    expected = Process(5).eliminate(at={x: s[x] for x in modular}, prime=1009).eliminant
    assert Process(5).eliminate(at=modular, prime=1009).eliminant == expected
    with pytest.raises(ChyError, match=r"inconsistent.*the prime if they are values modulo one"):
        Point(modular)
    with pytest.raises(ChyError, match=r"inconsistent modulo 1009.*s_4_5"):
        Point(modular | {(4, 5): modular[4, 5] + 1}, prime=1009)


def test_redundant_decimals_need_agree_only_to_their_digits():
    s = generic(5)
    values = {pair: f"{float(s[pair]) / 7:.9e}" for pair in combinations(range(1, 6), 2)}
    assert "redundant" in repr(Point(values))
    with pytest.raises(ChyError, match="inconsistent"):
        Point(values | {(4, 5): float(values[4, 5]) * (1 + 1e-6)})


def squares(order):
    """(p_i + p_j)^2 for the rows of the table in that order."""
    found = {}
    for i, j in [(1, 2), (2, 3), (3, 4), (4, 5), (1, 5)]:
        e, *p = (
            Fraction(a) + Fraction(b)
            for a, b in zip(OUTGOING[order[i - 1]], OUTGOING[order[j - 1]], strict=True)
        )
        found[f"s{i}{j}"] = e * e - sum(x * x for x in p)
    return found


def is_near_ttg(point):
    return point.masses == TTG.masses and point.invariants == pytest.approx(
        TTG.invariants, rel=1e-8
    )


def test_invariants_beside_masses_need_their_convention():
    record = {"pairs": 2, "masses": [0, 173], "invariants": squares([1, 2, 4, 3, 0])}
    with pytest.raises(ChyError, match=r'ambiguous.*"convention": "physical"'):
        Point(record)
    assert is_near_ttg(Point(record | {"convention": "physical"}))
    assert is_near_ttg(Point(record, layout="physical"))
    assert not is_near_ttg(Point(record | {"convention": "hatted"}))
    assert is_near_ttg(Point(TTG.invariants, masses={"2": 173}, layout="hatted"))
    with pytest.raises(ChyError, match="need the masses"):
        Point(record["invariants"], layout="physical")


def test_invariants_beside_a_process_need_their_numbering():
    record = {"process": PROCESS, "masses": {"t": 173}, "convention": "physical"} | squares(
        range(5)
    )
    with pytest.raises(ChyError, match="--layout label-order or --layout process-order"):
        Point(record)
    assert is_near_ttg(Point(record, layout="process-order"))


def test_products_of_momenta_as_the_exports_name_them(tmp_path):
    products = {
        f"pp{k[2]}x{k[4]}": x / 2 - 173**2 * (k == "s_2_4") for k, x in TTG.invariants.items()
    }
    text = "".join(f"{name} -> {value}, " for name, value in products.items())
    point = read(tmp_path, text + "m1 -> 0, m2 -> 173", None)
    assert (point.invariants, point.masses) == (TTG.invariants, TTG.masses)
    in_momenta = Process(5, 2).kernel().rewrite("momenta")
    assert in_momenta.evaluate(point) == in_momenta.evaluate(TTG)
    with pytest.raises(ChyError, match="only with the mass"):
        read(tmp_path, text, None)


def test_saved_results_give_their_point():
    case = json.loads((DATA / "version_1" / "certificate.json").read_text())["cases"][0]
    assert Process(case["points"], case["pairs"]).rank(at=case) == case["rank"]
    assert Point(json.loads(Process(5).solve(at=FIVE).export("json"))).invariants == FIVE.invariants


@pytest.mark.parametrize(
    "text",
    [
        "i,j,value\n1,2,2.5\n2,3,3\n",
        "1,2,5/2\n3,2,3\n",
        "i;j;s_ij;remark\n1;2;2,5;a\n2;3;3;b\n",
        ",i,j,value\n0,1,2,2.5\n1,2,3,3\n",
        "i j value\n1 2 2.5\n2 3 3\n",
        "i,j,p_i.p_j\n1,2,1.25\n2,3,1.5\n",
    ],
)
def test_rows_of_two_labels_and_a_value(text, tmp_path):
    (path := tmp_path / "s.csv").write_text(text)
    assert Point(path, pairs=0).invariants == {"s_1_2": 2.5, "s_2_3": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("i,j,m2\n1,2,2\n2,3,3\n", "heading 'm2'"),
        ("i,j,value\n0,1,2\n1,2,3\n", "count from 1"),
        ("i,j,value\n1,2,2,5\n2,3,3\n", "may be a decimal mark"),
    ],
)
def test_rows_of_two_labels_are_refused_with_the_cause(text, message, tmp_path):
    (path := tmp_path / "s.csv").write_text(text)
    with pytest.raises(ChyError, match=message):
        Point(path)
