"""The names that stand for factors of an integrand in a text."""

import re
from dataclasses import dataclass, field

from ..errors import ChyError, excerpt, warn_unused
from ..representation.factors import CyclicFactor
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet

_NAMES = "C, C_WORD, PT[WORD], Chat_WORD, Ehat, D_WORD, U, E, PfPsi, PfA, W, z_k, z_ij, s_ij and I"

# The factors that each option belongs to.
_WITH_HELICITIES = ("Ehat", "E", "PfPsi", "W")
_WITH_MASSES = ("Ehat", "E")


@dataclass
class FactorNames:
    """This gives the factor of each name, and remembers which names it has given."""

    alphabet: Alphabet
    inverse: str | list[str] = "paper"
    helicities: str | None = None
    massive: list[int] = field(default_factory=list)
    has_jacobian: bool = False
    """Whether J is a name. A sum has that factor already."""
    used: set[str] = field(default_factory=set)

    def __call__(self, name: str) -> ClosedForm | None:
        """Return the factor, or None if the name is that of none."""
        if (factor := self._factor(name)) is not None:
            self.used.add(name)
        return factor

    def _factor(self, name: str) -> ClosedForm | None:
        alphabet, helicities, massive = self.alphabet, self.helicities, self.massive or False
        if found := re.fullmatch(r"(C|Chat|D)((?:_[0-9]+){4,})?", name):
            word = found[2][1:].replace("_", ",") if found[2] else alphabet.letters
            if found[1] != "D":
                return CyclicFactor(alphabet, word, hatted=found[1] == "Chat")
            from ..double_copy.factors import FlavouredFactor

            return FlavouredFactor(alphabet, word)
        if name == "U":
            from ..double_copy.factors import FlavourWeight

            return FlavourWeight(alphabet)
        if name == "E":
            from ..double_copy.integrand import klt_integrand

            return klt_integrand(alphabet, None, None, helicities, massive)
        if name == "Ehat":
            from ..representation.in_brackets import integrand_for

            return integrand_for(alphabet, self.inverse, "auto", None, None, helicities, massive)
        if name in ("PfA", "PfPsi", "W"):
            from ..representation import pfaffian

            if name == "PfA":
                return pfaffian.theory_factor(pfaffian.A, alphabet)
            kind = pfaffian.W if name == "W" else pfaffian.PSI
            return pfaffian.theory_factor(kind, alphabet, helicities)
        if name == "J" and self.has_jacobian:
            from ..scattering.formulas import jacobian

            return jacobian(alphabet, None, None)
        return None

    def unknown(self, name: str) -> ChyError:
        """Return the error for a name that an integrand may not hold."""
        return ChyError(
            f"unknown name {excerpt(name)} in an integrand of {self.alphabet.points} particles; "
            f"it may hold {_NAMES}, and brackets"
        )

    def check_options(self, *, helicities: bool, inverse: bool, massive: bool = False) -> None:
        """Refuse, or warn of, each option that was given and belongs to none of the factors."""
        if helicities:
            self._require_one("--helicities", _WITH_HELICITIES)
        if massive:
            self._require_one("a massive line", _WITH_MASSES)
        if inverse and "Ehat" not in self.used:
            from ..bcj.inverses import read_inverse

            read_inverse(self.alphabet, self.inverse)  # A wrong name is still an error.
            warn_unused("the inverse", "no factor is Ehat")

    def _require_one(self, option: str, names: tuple[str, ...]) -> None:
        if self.used.isdisjoint(names):
            *others, last = names
            listed = f"factors {', '.join(others)} and {last}"
            raise ChyError(f"{option} belongs to the {listed}, and there is none")
