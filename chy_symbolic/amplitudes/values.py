"""Amplitudes at given momenta, as a table."""

from collections.abc import Iterator, Mapping, Sequence

from flint import acb

from ..algebra.decimals import complex_text, scientific
from ..algebra.precision import DOUBLE_BITS, working_precision
from ..output.tables import Table
from ..points.shell.measured import MeasuredMomenta, brief
from ..results.result import TabularResult
from ..words.word import Word
from .helicities import helicity_text


class Amplitudes(TabularResult, Mapping[str, tuple[complex, complex]]):
    """A mapping from helicities, such as "+-+-", to the pair (recursion, CHY sum) as complex
    numbers: the two sides of the theorem in section 4.4 of the paper. The JSON form holds all the
    digits. Where the rank of F drops there is no CHY sum: it is NaN here and null in JSON, and a
    `RuntimeWarning` says why.

    >>> from chy_symbolic import Process
    >>> momenta = [[-1, 0, 0, 1], [-1, 0, 0, -1], [1, 1, 0, 0], [1, -1, 0, 0]]
    >>> direct, chy = Process(4).amplitude(1234, at={"momenta": momenta})["--++"]
    >>> abs(direct), abs(chy)
    (2.0, 2.0)
    """

    def __init__(
        self,
        point: MeasuredMomenta,
        word: Word,
        values: Mapping[tuple[int, ...], tuple[acb, acb]],
        digits: int,
        settings: Mapping[str, object],
        rank_drop: str | None,
        doubts: Sequence[str],
    ) -> None:
        """With `rank_drop`, the second value of each pair is no CHY sum and is left out."""
        with working_precision(DOUBLE_BITS):  # It only finds the leading digit.
            self._texts = {
                helicity_text(choice): (
                    scientific(a, digits),
                    None if rank_drop else scientific(b, digits),
                )
                for choice, (a, b) in values.items()
            }
        record = {
            "points": point.points,
            "pairs": point.alphabet.pairs,
            "word": word,
            "legs": point.names,
            "masses": list(map(str, point.masses)),
            "shift": brief(point.shift()),
            "amplitudes": [
                {"helicities": h, "direct": a, "chy": b} for h, (a, b) in self._texts.items()
            ],
            **settings,
            **({"rank_drop": rank_drop} if rank_drop else {}),
            **({"doubts": list(doubts)} if doubts else {}),
        }
        notes = ["Helicities are those of outgoing particles, in label order."]
        notes += [f"{rank_drop}."] if rank_drop else []
        notes += [f"Note: {doubt}." for doubt in doubts]
        rows = [
            (h, complex_text(direct), complex_text(chy) if chy else "none")
            for h, (direct, chy) in self._texts.items()
        ]
        title = f"$A({word})$, $n_q = {point.alphabet.pairs}$"
        header = ("helicities", "recursion", "CHY sum")
        super().__init__(Table("amplitudes", title, header, rows, record, notes))

    def __getitem__(self, helicities: str) -> tuple[complex, complex]:
        direct, chy = (
            complex(*map(float, parts or ("nan", "nan"))) for parts in self._texts[helicities]
        )
        return direct, chy

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)
