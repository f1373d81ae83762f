"""The rank of F."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import TYPE_CHECKING, Any

from ..algebra.fields import PrimeField
from ..bcj.blocks import diagonal_blocks, distinct_blocks
from ..bcj.singular import rank_drop_message
from ..errors import CheckError, ChyError, check_choice
from ..files import FilePath, read_record
from ..formats.documents import Formulas, Table
from ..kinematics.invariants import random_invariants
from ..kinematics.notation import notation
from ..progress import Progress, silent
from ..rank.check import check_case
from ..rank.checkpoint import Checkpoint
from ..rank.memory import require_memory
from ..rank.sample import KINEMATICS
from ..rank.symbolic import is_feasible, symbolic_determinant
from ..words.alphabet import Alphabet
from ..words.word import label
from .limits import require_size
from .point import Point
from .result import TabularResult

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from .process import Process

_VERSION = 1
_PROOF = "Full rank at one point modulo a prime proves full rank at almost all points of its kind."
_COVERAGE = {
    "massless-4d": "A massless-4d point covers four and more dimensions, with or without masses.",
    "generic": "A generic point covers unconstrained invariants only, and not four dimensions.",
}
_PRODUCT_FORMULA = (
    "At $n_q = 3$ the determinants come from a product formula; a check recomputes them from $F$."
)


class Ranks(TabularResult):
    """The rank of F for one or more processes. Its JSON form is the certificate."""

    def __init__(
        self, cases: list[dict[str, Any]], notes: list[str], kind: str = "certificate"
    ) -> None:
        self._cases, self._notes, self._kind = cases, notes, kind

    @property
    def cases(self) -> list[dict[str, Any]]:
        """A record for each process, with `points`, `pairs`, `rank` and `basis_size`."""
        return self._cases

    def _document(self) -> Table:
        header, rows = ["n", "n_q", "rank", "N_basis", "full"], []
        for case in self._cases:
            row = [case[key] for key in ("points", "pairs", "rank", "basis_size")]
            rows.append([*row, "yes" if case["rank"] == case["basis_size"] else "no"])
        if self._kind == "certificate":
            header.append("kinematics")
            for row, case in zip(rows, self._cases, strict=True):
                row.append(case["point"]["kinematics"])
        record = {"cases": self._cases}
        return Table(self._kind, "The rank of $F$", header, rows, record, self._notes)


def certify_rank(
    processes: Iterable[Process],
    *,
    seed: int = 1,
    kinematics: str = "massless-4d",
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress = silent,
) -> Ranks:
    """Prove that F has full rank for each process, at a `massless-4d` or a `generic` point.

    Blocks go to the executor, if there is one. A run with the same `checkpoint` file resumes.

    >>> from chy_symbolic import Process
    >>> certify_rank([Process(8, 3)]).cases[0]["rank"]
    80
    """
    from ..rank.certificate import certify

    check_choice("kinematics", kinematics, KINEMATICS)
    alphabets = [Alphabet(process.points, process.pairs) for process in processes]
    for alphabet in reversed(alphabets):
        require_size("a rank certificate", alphabet.points)
        require_memory(alphabet, holds_blocks=alphabet.pairs != 3 and _is_local(executor))
    saved = Checkpoint(checkpoint)
    cases = []
    while alphabets:  # Each holds its words, so it is let go once it is done.
        cases.append(certify(alphabets.pop(0), seed, kinematics, executor, saved, progress))
    notes = [_PROOF, _COVERAGE[kinematics]]
    return Ranks(cases, notes + [_PRODUCT_FORMULA] * any(x["pairs"] == 3 for x in cases))


def _is_local(executor: Executor | None) -> bool:
    return executor is None or type(executor).__module__.startswith("concurrent.")


def check_certificate(
    path: FilePath,
    *,
    points: int | None = None,
    pairs: int | None = None,
    progress: Progress = silent,
) -> Ranks:
    """Recompute a saved certificate by the plain formula. Raises `CheckError` unless it holds.

    `points` and `pairs` choose among its cases, and the result lists only those.
    """
    cases = read_record(path, "certificate", _VERSION, megabytes=16).get("cases")
    if (
        not isinstance(cases, list)
        or not cases
        or not all(isinstance(case, dict) for case in cases)
    ):
        raise CheckError(f"{path} is rejected: it lists no cases")
    asked = {key: x for key, x in (("points", points), ("pairs", pairs)) if x is not None}
    cases = [case for case in cases if all(case.get(key) == asked[key] for key in asked)]
    if not cases:
        wanted = " and ".join(f"{x} {key}" for key, x in asked.items())
        raise ChyError(f"{path} has no case with {wanted}")
    for case in cases:
        try:
            alphabet = Alphabet(case.get("points"), case.get("pairs"))
        except ChyError as error:
            raise CheckError(f"{path} is rejected: {error}") from None
        require_size("a rank certificate", alphabet.points)
        require_memory(alphabet)
    for case in cases:
        check_case(Alphabet(case["points"], case["pairs"]), case, progress)
    kinds = dict.fromkeys(case["point"]["kinematics"] for case in cases)
    outcome = "Every block of these cases was recomputed, and the certificate holds."
    return Ranks(cases, [outcome, *(_COVERAGE[kind] for kind in kinds)])


def ranks_at(processes: Iterable[Process], point: Point) -> Ranks:
    from ..rank.at_point import rank_at

    s = point._invariants()
    cases = [
        {
            "points": x.points,
            "pairs": x.pairs,
            "rank": rank_at(x._alphabet, s),
            "basis_size": x.basis_size,
        }
        for x in processes
    ]
    notes = ["These are the exact ranks at the given point."] + [
        f"For $n_q = {x['pairs']}$, {rank_drop_message(x['rank'], x['basis_size'])}."
        for x in cases
        if x["rank"] < x["basis_size"]
    ]
    return Ranks(cases, notes, "rank-at-point")


def determinants(alphabet: Alphabet, progress: Progress) -> Formulas:
    blocks = [block for block, _ in distinct_blocks(alphabet) if is_feasible(alphabet, block)]
    results = []
    for done, block in enumerate(blocks):
        progress("determinants", done, len(blocks))
        value = notation(alphabet.points).express(symbolic_determinant(block))
        results.append((label("det", block.rows[0]), value))
    return Formulas("determinants", alphabet.points, alphabet.pairs, tuple(results))


def block_pattern(alphabet: Alphabet) -> list[list[bool]]:
    """Where the square minor is not zero, in the order of its blocks."""
    from ..rank.certificate import PRIME
    from ..rank.determinants import vectorised_matrix

    blocks = diagonal_blocks(alphabet)
    rows, columns = [w for b in blocks for w in b.rows], [u for b in blocks for u in b.columns]
    s = random_invariants(alphabet.points, PrimeField(PRIME), Random(1))
    return [list(map(bool, row)) for row in vectorised_matrix(s, PRIME, rows, columns).tolist()]
