import pytest
from helpers import INVERSES, SHORTEST, cases, chy, chy_json, slow

from chy_symbolic import ChyError, Process, SizeLimitError
from chy_symbolic.bcj.inverses.symbolic import SymbolicInverse
from chy_symbolic.representation import identity
from chy_symbolic.representation.sums.corner import Corner


@pytest.mark.parametrize(
    ("n", "pairs", "inverse"),
    [
        *((n, pairs, "paper") for n, pairs in cases(4, 5)),
        *((6, 3, inverse) for inverse in (*INVERSES, SHORTEST)),
        (6, 2, "recursive"),
        slow((6, 0, "paper")),
        slow((7, 3, "recursive")),
    ],
)
def test_the_theorem_is_an_identity(n, pairs, inverse):
    outcome = Process(n, pairs).verify(symbolic=True, inverse=inverse)
    assert (outcome.orderings, outcome.mismatches) == ({4: 24, 5: 120, 6: 720, 7: 5040}[n], 0)


@pytest.mark.parametrize("inverse", INVERSES)
def test_a_wrong_entry_of_g_is_caught(inverse, monkeypatch):
    column = SymbolicInverse.column

    def spoiled(self, w):
        return column(self, w) | {(1, 4, 3, 2, 5, 6): self.s[1, 2]}

    monkeypatch.setattr(SymbolicInverse, "column", spoiled)
    assert not Process(6, 3).verify(symbolic=True, inverse=inverse)


def test_a_wrong_kernel_is_caught(monkeypatch):
    kernel = identity.kernel_matrix
    monkeypatch.setattr(identity, "kernel_matrix", lambda *x: kernel(*x)[::-1])
    assert not Process(5).verify(symbolic=True)


def test_the_check_goes_through_the_trees(monkeypatch):
    monkeypatch.setattr(Corner, "residue", lambda self, series: {(2, 1): series})
    assert Process(5, 1).verify(symbolic=True).mismatches == 120


def test_the_command():
    record = chy_json("verify", "-n", 6, "-q", 3, "--symbolic")
    assert (record["orderings"], record["nonzero"], record["mismatches"]) == (720, 240, 0)
    assert "changes nothing" in chy("verify", "-n", 4, "-q", 1, "--symbolic", "--massive").stderr


def test_what_is_refused():
    with pytest.raises(ChyError, match="no prime"):
        Process(4).verify(symbolic=True, prime=101)
    with pytest.raises(SizeLimitError, match="'recursive'"):
        Process(7, 3).verify(symbolic=True)
    with pytest.raises(SizeLimitError, match="random point"):
        Process(8, 3).verify(symbolic=True, inverse="recursive")
