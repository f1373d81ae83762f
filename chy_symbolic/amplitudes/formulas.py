"""An amplitude as a closed form in spinor brackets."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import partial

from .. import limits
from ..errors import ChyError, warn_unused
from ..expressions.expression import ZERO, Expression, symbol
from ..expressions.variables import defined, line_mass
from ..files import Record
from ..formulas.formulas import Formulas, Subject
from ..formulas.spinors.domain import SpinorDomain
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet, WordLike
from ..words.massive_lines import MassiveLines, lines_in, read_massive
from ..words.word import Word
from .helicities import helicities_in_latex, helicity_text, read_helicities

_WEIGHTS = "$w_k$ is the share of $r_k$ in the wave function of the leg $k$."


@dataclass(frozen=True)
class OfHelicities(Subject):
    """The subject of a result for one choice of helicities.

    It may be the first of two base classes. With no helicities, it adds nothing.
    """

    helicities: str = ""

    def qualifiers(self) -> list[str]:
        """Return the additions to the title, which end with the helicities."""
        own = [f"helicities {helicities_in_latex(self.helicities)}"] if self.helicities else []
        return [*super().qualifiers(), *own]

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        """Return the notes on the helicities and the weights w_k, before any others."""
        notes = ["Helicities are outgoing, and in label order."] if self.helicities else []
        if "w" in heads:
            notes.append(_WEIGHTS)
        return notes + super().notes(alphabet, heads)

    def settings(self) -> dict[str, object]:
        """Return the keys for the saved record, with the helicities."""
        return super().settings() | ({"helicities": self.helicities} if self.helicities else {})

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        """Return the subject with the helicities of a saved record."""
        subject = super().restored(alphabet, record)
        if "helicities" not in record:
            return subject
        assert isinstance(subject, OfHelicities)
        signs = read_helicities(alphabet.points, record["helicities"])
        return replace(subject, helicities=helicity_text(signs))


_AMPLITUDE = OfHelicities("amplitude", "The primitive amplitude")
SUBJECTS = (_AMPLITUDE,)


def closed_amplitude(
    alphabet: Alphabet, ordering: WordLike, helicities: str, massive: MassiveLines
) -> ClosedForm:
    """Return A(ordering) in spinor brackets. It is derived when it is first needed."""
    word = alphabet.word(ordering, limits.AMPLITUDE_IN_BRACKETS)
    signs, masses = read_one_choice(alphabet, helicities), mass_symbols(alphabet, massive)
    return ClosedForm(partial(_formulas, alphabet, word, signs, masses))


def _formulas(
    alphabet: Alphabet, word: Word, signs: Sequence[int], masses: tuple[Expression, ...]
) -> Formulas:
    from .closed.derivation import Derivation

    derivation = Derivation(alphabet, signs, masses)
    total = derivation.amplitude(word)
    return Formulas(
        replace(_AMPLITUDE, helicities=helicity_text(signs)),
        SpinorDomain(alphabet, line_masses=masses),
        ((defined("A", word), total),),
        tuple(derivation.definitions([total])),
    )


def read_one_choice(alphabet: Alphabet, helicities: str) -> tuple[int, ...]:
    """Return the helicities as signs, and refuse "all", which has no closed form."""
    if str(helicities).lower() == "all":
        example = "--" + "+" * (alphabet.points - 2)
        raise ChyError(
            f"a closed form is for one choice of helicities; give it (--helicities={example}), "
            "or a point (--at POINT) for the values of all"
        )
    return read_helicities(alphabet.points, helicities)


def mass_symbols(alphabet: Alphabet, massive: MassiveLines) -> tuple[Expression, ...]:
    """Return the symbol m_a for each massive line, and 0 for each of the others."""
    chosen = read_massive(alphabet, massive)
    if chosen and not alphabet.pairs:
        warn_unused("massive", "there is no quark line")
    heavy, lines = lines_in(alphabet, chosen), range(1, alphabet.pairs + 1)
    if heavy:
        limits.MASSIVE_AMPLITUDE_IN_BRACKETS.require(alphabet.points)
    return tuple(symbol(line_mass(line)) if line in heavy else ZERO for line in lines)
