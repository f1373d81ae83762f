"""Amplitudes at given momenta, as a table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, cast

from ..algebra.decimals import complex_text
from ..output.tables import Table
from ..points.shell.measured import MeasuredMomenta, brief
from ..results.result import TabularResult
from ..words.word import Word
from .helicities import helicity_text

if TYPE_CHECKING:
    from ..points.modular import ModularLegs


class Amplitudes(TabularResult, Mapping[str, tuple[complex, complex]]):
    """A mapping from helicities, such as "+-+-", to the pair (recursion, CHY sum) as complex
    numbers: the two sides of the theorem in section 4.4 of the paper. The JSON form holds all the
    digits. Where the rank of F drops there is no CHY sum: it is NaN here and null in JSON, and a
    `RuntimeWarning` says why. Modulo a prime the values are SymPy numbers with a formal I, and a
    missing sum is SymPy's NaN.

    >>> from chy_symbolic import Process
    >>> momenta = [[-1, 0, 0, 1], [-1, 0, 0, -1], [1, 1, 0, 0], [1, -1, 0, 0]]
    >>> direct, chy = Process(4).amplitude(1234, at={"momenta": momenta})["--++"]
    >>> abs(direct), abs(chy)
    (2.0, 2.0)
    """

    def __init__(
        self,
        point: MeasuredMomenta | ModularLegs,
        word: Word,
        values: Mapping[tuple[int, ...], tuple[list[str], list[str]]],
        settings: Mapping[str, object],
        rank_drop: str | None,
        doubts: Sequence[str],
        prime: int | None = None,
    ) -> None:
        """Each value is the text of a real and an imaginary part. With `rank_drop`, the second of
        each pair is no CHY sum and is left out."""
        self._prime = prime
        self._texts = {
            helicity_text(choice): (direct, None if rank_drop else chy)
            for choice, (direct, chy) in values.items()
        }
        record = {
            "points": point.points,
            "pairs": point.alphabet.pairs,
            "word": word,
            "legs": point.names,
            "masses": list(map(str, point.masses)),
            "shift": brief(point.shift()) if isinstance(point, MeasuredMomenta) else "0",
            **({"prime": prime} if prime else {}),
            "amplitudes": [
                {"helicities": h, "direct": a, "chy": b} for h, (a, b) in self._texts.items()
            ],
            **settings,
            **({"rank_drop": rank_drop} if rank_drop else {}),
            **({"doubts": list(doubts)} if doubts else {}),
        }
        notes = ["Helicities are those of outgoing particles, in label order."]
        notes += [f"The values are modulo {prime}, and $i$ is formal."] if prime else []
        notes += [f"{rank_drop}."] if rank_drop else []
        notes += [f"Note: {doubt}." for doubt in doubts]
        rows = [
            (h, self._cell(direct), self._cell(chy) if chy else "none")
            for h, (direct, chy) in self._texts.items()
        ]
        title = f"$A({word})$, $n_q = {point.alphabet.pairs}$"
        header = ("helicities", "recursion", "CHY sum")
        super().__init__(Table("amplitudes", title, header, rows, record, notes))

    def _cell(self, parts: list[str]) -> str:
        text = complex_text(parts)
        return text.removeprefix("0 + ") if self._prime else text

    def __getitem__(self, helicities: str) -> tuple[complex, complex]:
        direct, chy = (self._number(parts or ["nan", "nan"]) for parts in self._texts[helicities])
        return direct, chy

    def _number(self, parts: list[str]) -> complex:
        if not self._prime:
            return complex(*map(float, parts))
        # A complex number would round a value modulo a large prime.
        sympy = import_module("sympy")
        if parts[0] == "nan":
            return cast(complex, sympy.nan)
        return cast(complex, int(parts[0]) + sympy.I * int(parts[1]))

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)
