"""The rank of F."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from .. import limits
from ..bcj.singular import rank_drop_message
from ..errors import CheckError, ChyError, as_integer, as_seed, check_choice, excerpt
from ..files import FilePath, read_record
from ..output.tables import Table
from ..points.point import Point, PointLike, as_point, reading_of
from ..progress import Progress, silent
from ..results.result import TabularResult
from ..words.alphabet import Alphabet
from .check import check_case
from .checkpoint import Checkpoint
from .memory import require_memory
from .records import Case
from .sample import KINEMATICS

if TYPE_CHECKING:
    from concurrent.futures import Executor

_VERSION = 1
_PROOF = "Full rank at one point modulo a prime proves full rank at almost all points of its kind."
_COVERAGE = {
    "massless-4d": "A massless-4d point covers four and more dimensions, with or without masses.",
    "generic": "A generic point covers unconstrained invariants only, and not four dimensions.",
}
_PRODUCT_FORMULA = (
    "At $n_q = 3$ the determinants come from a product formula; a check recomputes them from $F$."
)


@runtime_checkable
class ProcessLike(Protocol):
    """A `Process`, as far as its rank depends on it."""

    @property
    def points(self) -> int:
        """Return the number of particles."""

    @property
    def pairs(self) -> int:
        """Return the number of quark pairs."""


class Ranks(TabularResult):
    """The rank of F for one or more processes, which section 4.3 of the paper conjectures to be
    N_basis. Its JSON form is the certificate.

    >>> from chy_symbolic import Process
    >>> (case,) = certify_rank([Process(6, 3)]).cases
    >>> case["rank"], case["basis_size"]
    (4, 4)
    """

    def __init__(self, cases: list[Case], notes: list[str], kind: str = "certificate") -> None:
        header = ["n", "n_q", "rank", "N_basis", "full"]
        if kind == "certificate":
            header.append("kinematics")
        rows = [
            [x["points"], x["pairs"], x["rank"], x["basis_size"]]
            + ["yes" if x["rank"] == x["basis_size"] else "no"]
            + ([x["point"]["kinematics"]] if "point" in x else [])
            for x in cases
        ]
        super().__init__(Table(kind, "The rank of $F$", header, rows, {"cases": cases}, notes))
        self._cases = cases

    @property
    def cases(self) -> list[Case]:
        """Return a record for each process, with `points`, `pairs`, `rank` and `basis_size`.

        >>> from chy_symbolic import Process
        >>> [case["rank"] for case in certify_rank([Process(6, 2), Process(6, 3)]).cases]
        [6, 4]
        """
        return self._cases


def certify_rank(
    processes: Iterable[ProcessLike],
    *,
    seed: int = 1,
    kinematics: str = "massless-4d",
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress = silent,
) -> Ranks:
    """Prove that F has full rank for each of the `processes`: at one random point modulo a prime,
    no diagonal block of appendix C has the determinant 0.

    - `kinematics` is the kind of that point. `massless-4d` covers four and more dimensions, with or
      without masses, and `generic` only unconstrained invariants.
    - `executor`, such as a `ProcessPoolExecutor`, computes the blocks in parallel.
    - `checkpoint` is a file that keeps the finished blocks. A run with the same file resumes.

    >>> from chy_symbolic import Process
    >>> certify_rank([Process(8, 3)]).cases[0]["rank"]
    80
    """
    from .certificate import certify

    check_choice("kinematics", kinematics, KINEMATICS)
    alphabets, seed = _alphabets(processes), as_seed(seed)
    # Only the standard library's pools have this, and they run on this machine.
    workers = getattr(executor, "_max_workers", 0)
    is_local = workers > 0 or not executor
    for alphabet in reversed(alphabets):
        limits.CERTIFICATE.require(alphabet.points)
        # At n_q = 3 the product formula needs no matrix.
        require_memory(alphabet, holds_blocks=is_local and alphabet.pairs != 3, workers=workers)
    saved = Checkpoint(checkpoint)
    cases = []
    while alphabets:  # Each holds its words, so it is let go once it is done.
        cases.append(certify(alphabets.pop(0), seed, kinematics, executor, saved, progress))
    notes = [_PROOF, _COVERAGE[kinematics]]
    if any(case["pairs"] == 3 for case in cases):
        notes.append(_PRODUCT_FORMULA)
    return Ranks(cases, notes)


def _alphabets(processes: Iterable[ProcessLike]) -> list[Alphabet]:
    if isinstance(processes, Iterable):
        listed = list(processes)
        if all(isinstance(process, ProcessLike) for process in listed):
            return [Alphabet(process.points, process.pairs) for process in listed]
    raise ChyError(f"give a list of processes, such as [Process(6, 3)], not {excerpt(processes)}")


def check_certificate(
    path: FilePath,
    *,
    points: int | None = None,
    pairs: int | None = None,
    progress: Progress = silent,
) -> Ranks:
    """Recompute a saved certificate by the formula for F in appendix B. Raises `CheckError` unless
    it holds.

    `points` and `pairs` choose among its cases, and the result lists only those.

    >>> from chy_symbolic import Process
    >>> certify_rank([Process(7, 3)]).save("certificate.json")
    >>> check_certificate("certificate.json").cases[0]["rank"]
    16
    """
    cases = read_record(path, "certificate", _VERSION, megabytes=16).get("cases")
    if (
        not isinstance(cases, list)
        or not cases
        or not all(isinstance(case, dict) for case in cases)
    ):
        raise CheckError(f"{path} is rejected: it lists no cases")
    asked = {
        key: as_integer(f"the number of {key}", count)
        for key, count in (("points", points), ("pairs", pairs))
        if count is not None
    }
    cases = [case for case in cases if all(case.get(key) == asked[key] for key in asked)]
    if not cases:
        wanted = " and ".join(f"{x} {key}" for key, x in asked.items())
        raise ChyError(f"{path} has no case with {wanted}")
    for case in cases:
        try:
            alphabet = Alphabet(case.get("points"), case.get("pairs"))
        except ChyError as error:
            raise CheckError(f"{path} is rejected: {error}") from None
        limits.CERTIFICATE.require(alphabet.points)
        require_memory(alphabet)
    for case in cases:
        check_case(Alphabet(case["points"], case["pairs"]), case, progress)
    kinds = dict.fromkeys(case["point"]["kinematics"] for case in cases)
    outcome = "Every block of these cases was recomputed, and the certificate holds."
    return Ranks(cases, [outcome, *(_COVERAGE[kind] for kind in kinds)])


def rank_of(alphabet: Alphabet, at: PointLike | None) -> int:
    """Return the rank of F at the point or, if there is none, the certified generic rank."""
    if at is None:
        return certify_rank([alphabet]).cases[0]["rank"]
    limits.RANK_AT_POINT.require(alphabet.points)
    return ranks_at([alphabet], as_point(at, alphabet.points, alphabet.pairs)).cases[0]["rank"]


def ranks_at(processes: Iterable[ProcessLike], point: Point) -> Ranks:
    """Return the exact rank of F for each process at one point."""
    from .at_point import rank_at

    s, alphabets = reading_of(point).invariants(), [Alphabet(x.points, x.pairs) for x in processes]
    cases = [
        Case(points=x.points, pairs=x.pairs, rank=rank_at(x, s), basis_size=x.basis_size)
        for x in alphabets
    ]
    modulo = ""
    if prime := s.field.prime:
        modulo, cases = f", modulo {prime}", [{**case, "prime": prime} for case in cases]
    notes = [f"These are the exact ranks at the given point{modulo}."] + [
        f"For $n_q = {x['pairs']}$, {rank_drop_message(x['rank'], x['basis_size'], prime)}."
        for x in cases
        if x["rank"] < x["basis_size"]
    ]
    return Ranks(cases, notes, "rank-at-point")
