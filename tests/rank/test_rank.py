import copy
import json
from random import Random

import networkx
import pytest
from helpers import ROOT, at, cases, chy, generic, slow, with_values

from chy_symbolic import (
    CheckError,
    PoleError,
    Process,
    SizeLimitError,
    certify_rank,
    check_certificate,
)
from chy_symbolic.algebra.fields import RATIONALS, PrimeField
from chy_symbolic.algebra.rational_functions import polynomial_value
from chy_symbolic.bcj.blocks import diagonal_blocks, distinct_blocks, paired_column
from chy_symbolic.bcj.linear_factors import linear_determinant, linear_pivots
from chy_symbolic.bcj.product_formula import product_determinant
from chy_symbolic.bcj.relations import bcj_matrix
from chy_symbolic.kinematics.invariants import random_invariants, symbolic_invariants
from chy_symbolic.rank import certificate, determinants, memory
from chy_symbolic.rank.certificate import PRIME, certify
from chy_symbolic.rank.symbolic import block_invariants, eliminated_determinant
from chy_symbolic.results.closed_form import formulas_of
from chy_symbolic.words.alphabet import Alphabet

FIELD = PrimeField(PRIME)


@pytest.mark.parametrize(("n", "pairs"), [*cases(4, 8), *map(slow, cases(9, 9))])
def test_blocks_against_the_whole_matrix(n, pairs):
    alphabet, s = Alphabet(n, pairs), random_invariants(n, FIELD, Random(n))
    rows, columns = alphabet.basis, alphabet.gluon_basis
    plain = bcj_matrix(s, rows, columns)
    assert determinants.vectorised_matrix(s, PRIME, rows, columns).tolist() == plain
    assert FIELD.matrix(plain).rank() == Process(n, pairs).rank() == len(rows)

    f = {w: dict(zip(columns, row, strict=True)) for w, row in zip(rows, plain, strict=True)}
    blocks, earlier, kinds = diagonal_blocks(alphabet), [], {}
    for block in blocks:
        assert not any(f[w][u] for w in block.rows for u in earlier)
        earlier += block.columns
        matrix = [[f[w][u] for u in block.columns] for w in block.rows]
        assert kinds.setdefault(block.tails, matrix) == matrix
    assert len(set(earlier)) == len(rows)

    graph = networkx.DiGraph(
        (w, v) for v in rows for u in [paired_column(v)] for w in rows if f[w][u]
    )
    components = set(map(frozenset, networkx.strongly_connected_components(graph)))
    assert components == {frozenset(block.rows) for block in blocks}
    largest, other = memory.largest_blocks(alphabet)
    *others, top = sorted(len(block.rows) for block, _ in distinct_blocks(alphabet))
    assert largest == top == max(map(len, components)) and max(others, default=1) <= other

    if pairs > 1:
        of_row, of_column = Process(n, pairs).sectors()
        assert not any(f[w][u] for w in rows for u in columns if of_row[w] < of_column[u])
        assert all(len({of_row[w] for w in block.rows}) == 1 for block in blocks)


def test_sectors_of_the_papers_example():
    rows, columns = Process(6, 3).sectors()
    assert list(rows.values()) == [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 0)]
    assert list(columns.values()) == [
        (0, 0, 0),
        (1, 0, 0),
        (0, 1, 0),
        (0, 0, 0),
        *[(-1, -1, -1)] * 2,
    ]


def test_a_deficient_point_is_drawn_again(monkeypatch):
    calls, real = [], certificate.block_determinant

    def singular_at_first(block, prime, point):
        calls.append(tuple(point))
        return 0 if calls[-1] == calls[0] else real(block, prime, point)

    monkeypatch.setattr(certificate, "block_determinant", singular_at_first)
    assert certify(Alphabet(7, 3))["rank"] == 16 and len(set(calls)) == 2
    monkeypatch.setattr(certificate, "block_determinant", lambda *_: 0)
    with pytest.raises(CheckError, match="no counterexample"):
        certify(Alphabet(7, 3))


@pytest.mark.parametrize("kinematics", ["massless-4d", "generic"])
def test_certificates_check_without_the_vectorised_code(kinematics, tmp_path, monkeypatch):
    ranks = certify_rank([Process(*case) for case in cases(4, 9)], kinematics=kinematics)
    ranks.save(tmp_path / "c.json")
    monkeypatch.setattr(determinants, "np", None)
    monkeypatch.setattr(determinants, "product_determinant", None)
    checked = check_certificate(tmp_path / "c.json")
    assert checked.cases == ranks.cases
    for text in (checked.export(), ranks.export()):
        assert text.count(f"yes   {kinematics}\n") == len(ranks.cases)
        assert ("not four dimensions" in text) == (kinematics == "generic")
        assert ("covers four and more" in text) == (kinematics == "massless-4d")


@pytest.mark.parametrize("n", [6, 7, 8, 9, slow(10)])
def test_the_product_formula_on_every_kind_of_block(n):
    s = random_invariants(n, FIELD, Random(n))
    for block, _ in distinct_blocks(Alphabet(n, 3)):
        plain = FIELD.matrix(bcj_matrix(s, block.rows, block.columns))
        assert product_determinant(block, s) == plain.det() != 0


@pytest.mark.parametrize("n", [11, pytest.param(12, marks=pytest.mark.slow)])
def test_the_product_formula_gives_the_certificates_that_elimination_gave(n):
    kept = json.loads((ROOT / "docs" / "certificates" / f"n{n}.json").read_text())
    assert certify_rank([Process(n, 3)]).cases == [kept["cases"][3]]


def test_the_check_rejects_a_wrong_product_formula(tmp_path, monkeypatch):
    monkeypatch.setattr(determinants, "product_determinant", lambda *x: -product_determinant(*x))
    certify_rank([Process(7, 3)]).save(tmp_path / "c.json")
    with pytest.raises(CheckError, match="has the determinant"):
        check_certificate(tmp_path / "c.json")


GOOD = json.loads(certify_rank([Process(8, 3)]).export("json"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda case: case["blocks"][2].update(determinant=5), "has the determinant"),
        (lambda case: case["blocks"].pop(1), "do not cover B"),
        (lambda case: case["blocks"].append(case["blocks"][0]), "listed twice"),
        (lambda case: case["blocks"][0].update(copies=7), "size or count"),
        (lambda case: case.update(prime=PRIME + 2), "composite"),
        (lambda case: case.update(rank=79), "stated rank"),
        (lambda case: case["point"]["invariants"].update({"1,2": 1}), "not those of the spinors"),
        (lambda case: case["point"]["spinors"][0].reverse(), "conserve"),
        (lambda case: case.pop("point"), "missing or malformed"),
    ],
)
def test_spoiled_certificates_exit_with_one(spoil, message, tmp_path):
    record = copy.deepcopy(GOOD)
    spoil(record["cases"][0])
    (tmp_path / "c.json").write_text(json.dumps(record))
    run = chy("rank", "--check", tmp_path / "c.json")
    assert (run.returncode, run.stdout) == (1, "") and message in run.stderr


def test_one_case_of_a_certificate_can_be_checked(tmp_path):
    record = json.loads(certify_rank([Process(6, 3), Process(7, 2), Process(7, 3)]).export("json"))
    record["cases"][0]["blocks"][0]["determinant"] += 1
    path = tmp_path / "c.json"
    path.write_text(json.dumps(record))
    run = chy("rank", "--check", path, "-n", "7", "-q", "3", "--format", "json")
    assert json.loads(run.stdout)["cases"] == record["cases"][2:]
    assert chy("rank", "--check", path, "-q", "3").returncode == 1
    run = chy("rank", "--check", path, "-n", "8")
    assert run.returncode == 2 and "no case with 8 points" in run.stderr


def test_a_case_too_large_to_check_is_refused_before_the_others_are_checked(tmp_path):
    record = GOOD | {"cases": [{"points": 6, "pairs": 3}, {"points": 30, "pairs": 3}]}
    (tmp_path / "c.json").write_text(json.dumps(record))
    with pytest.raises(SizeLimitError, match="n = 30"):
        check_certificate(tmp_path / "c.json")


@pytest.mark.slow
@pytest.mark.parametrize(("n", "pairs"), [x for x in cases(11, 12) if x[1] != 3 and x != (12, 4)])
def test_the_kept_certificates(n, pairs):
    """The product formula tests n_q = 3, and (12, 4) takes too long by the plain formula."""
    path = ROOT / "docs" / "certificates" / f"n{n}.json"
    kept = json.loads(path.read_text())["cases"]
    assert [case["pairs"] for case in kept] == list(range(n // 2 + 1))
    assert check_certificate(path, pairs=pairs).cases == [kept[pairs]]


def test_the_rank_at_a_point_can_drop():
    process = Process(6, 3)
    points = [{}, {(1, 4): 5, (2, 4): -5}, {(1, 4): 0, (2, 4): 0}, {(1, 2): PRIME, (4, 6): PRIME}]
    ranks = [process.rank(at=at(with_values(6, fixed))) for fixed in points]
    assert ranks == [
        process.bcj_matrix(at=at(with_values(6, fixed))).to_sympy().rank() for fixed in points
    ]
    assert ranks == [4, 4, 3, 4]
    with pytest.raises(PoleError, match="s_4_6"):
        process.rank(at=at(with_values(6, {(4, 6): 0})))


@pytest.mark.parametrize(("n", "pairs"), [(6, 3), (7, 3), (8, 2), (8, 3), (8, 4), (9, 3)])
def test_symbolic_determinants_at_a_point(n, pairs):
    s, form = generic(n), Process(n, pairs).determinants()
    found = {name: x.as_term()[0] for name, x in formulas_of(form.evaluate(at(s))).results}
    expected = {
        f"det_{block.rows[0]}": RATIONALS.matrix(bcj_matrix(s, block.rows, block.columns)).det()
        for block, _ in distinct_blocks(Alphabet(n, pairs))
    }
    if (n, pairs) == (8, 4):
        assert "12734568 is left out" in form.export()
        del expected["det_12734568"]
    assert found == expected


def in_usual_variables(value, n):
    s = symbolic_invariants(n)
    variables = [s[name.letters] for name in value.field.names]
    powers = (
        polynomial_value(f.polynomial, variables, s.field) ** k for f, k in value.factors.items()
    )
    return s.field(value.coefficient) * s.field.product(powers)


@pytest.mark.parametrize(("n", "pairs"), [(6, 3), (7, 3), (8, 3), (8, 4)])
def test_linear_determinants_are_those_of_symbolic_elimination(n, pairs):
    for block in diagonal_blocks(Alphabet(n, pairs)):
        if len(block.rows) <= 6 and (read := linear_determinant(block)):
            assert read == in_usual_variables(eliminated_determinant(block), n)
        else:
            assert pairs == 4 or len(block.rows) == 12


@pytest.mark.slow
def test_pivots_read_off_a_line_are_the_symbolic_ones():
    (block,) = [block for block in diagonal_blocks(Alphabet(8, 3)) if len(block.rows) == 12]
    rows, columns, pivots = zip(*linear_pivots(block), strict=True)
    matrix = bcj_matrix(block_invariants(block), rows, columns)
    for expected in pivots:
        (pivot, *top), *others = matrix
        assert in_usual_variables(pivot, 8) == expected
        matrix = [
            [a - first / pivot * b for a, b in zip(rest, top, strict=True)]
            for first, *rest in others
        ]
