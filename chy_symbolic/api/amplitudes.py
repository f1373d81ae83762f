"""Amplitudes at real points, and the exact verification of the theorem."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING

from ..bcj.inverses import Inverse
from ..errors import ChyError, excerpt
from ..formats.decimals import complex_text, scientific
from ..formats.documents import Table
from ..kinematics.measured import MeasuredMomenta, brief
from ..representation.verification import Comparison
from ..words.alphabet import Alphabet
from ..words.word import Word
from .result import TabularResult

if TYPE_CHECKING:
    from ..representation.numerical import Values


def read_helicities(points: int, text: str) -> tuple[int, ...]:
    signs = re.sub(r"[\s,]", "", str(text)).replace("\u2212", "-")
    if len(signs) != points or signs.strip("+-"):
        raise ChyError(
            f"the helicities {excerpt(text)} must be {points} signs + or -, in label order"
        )
    return tuple(1 if sign == "+" else -1 for sign in signs)


def helicity_choices(points: int, text: str) -> list[tuple[int, ...]]:
    if str(text).lower() == "all":
        return list(product((1, -1), repeat=points))
    return [read_helicities(points, text)]


def _signs(helicities: Sequence[int]) -> str:
    return "".join("+" if h > 0 else "-" for h in helicities)


class Amplitudes(TabularResult, Mapping[str, tuple[complex, complex]]):
    """A mapping from helicities, such as "+-+-", to the pair (recursion, CHY sum) as complex
    numbers. The JSON form holds all the digits. Where the rank of F drops there is no CHY sum: it
    is NaN here and null in JSON, and a `RuntimeWarning` says why."""

    def __init__(
        self,
        point: MeasuredMomenta,
        word: Word,
        choices: Sequence[Sequence[int]],
        values: Values,
        digits: int,
        inverse: Inverse,
    ) -> None:
        self._point, self._word, self._inverse = point, word, inverse
        self._rank_drop = values.rank_drop
        self._texts = {
            _signs(choice): (
                scientific(values.direct[k], digits),
                scientific(values.chy[k], digits) if values.chy else None,
            )
            for k, choice in enumerate(choices)
        }

    def __getitem__(self, helicities: str) -> tuple[complex, complex]:
        direct, chy = (
            complex(*map(float, parts or ("nan", "nan"))) for parts in self._texts[helicities]
        )
        return direct, chy

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)

    def _document(self) -> Table:
        point, alphabet = self._point, self._point.alphabet
        record = {
            "points": alphabet.points,
            "pairs": alphabet.pairs,
            "word": self._word,
            "legs": point.names,
            "masses": list(map(str, point.masses)),
            "shift": brief(point.shift()),
            "amplitudes": [
                {"helicities": h, "direct": a, "chy": b} for h, (a, b) in self._texts.items()
            ],
        }
        notes = ["Helicities are those of outgoing particles, in label order."]
        if self._inverse.vanish:
            record |= self._inverse.record
        if self._rank_drop:
            record["rank_drop"] = self._rank_drop
            notes.append(f"{self._rank_drop}.")
        rows = [
            (h, complex_text(direct), complex_text(chy) if chy else "none")
            for h, (direct, chy) in self._texts.items()
        ]
        title = f"$A({self._word})$, $n_q = {alphabet.pairs}$"
        header = ("helicities", "recursion", "CHY sum")
        return Table("amplitudes", title, header, rows, record, notes)


class Verification(TabularResult):
    """The outcome of comparing the CHY sum with the recursion. It is true if nothing differed."""

    def __init__(
        self, alphabet: Alphabet, comparison: Comparison, settings: dict[str, object]
    ) -> None:
        self._alphabet, self._comparison, self._settings = alphabet, comparison, settings

    @property
    def orderings(self) -> int:
        """How many orderings were compared."""
        return self._comparison.orderings

    @property
    def mismatches(self) -> int:
        """How many of them differed."""
        return len(self._comparison.mismatches)

    def __bool__(self) -> bool:
        return not self.mismatches

    def _document(self) -> Table:
        alphabet, comparison = self._alphabet, self._comparison
        facts = self._settings | {
            "helicities": _signs(comparison.helicities),
            "orderings": self.orderings,
            "nonzero": comparison.nonzero,
            "mismatches": self.mismatches,
        }
        examples = comparison.mismatches[:10]
        record = {
            "points": alphabet.points,
            "pairs": alphabet.pairs,
            **facts,
            "first_mismatches": examples,
        }
        title = (
            f"The CHY sum against the recursion, $n = {alphabet.points}$, $n_q = {alphabet.pairs}$"
        )
        notes = [f"They differ for {', '.join(map(str, examples))}."] if examples else []
        rows = [
            (key, " ".join(map(str, x)) if isinstance(x, tuple) else x) for key, x in facts.items()
        ]
        return Table("verification", title, ("check", "value"), rows, record, notes)
