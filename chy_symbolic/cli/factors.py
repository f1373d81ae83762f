"""The names that stand for factors in the text of an integrand."""

import re
from dataclasses import dataclass, field

import chy_symbolic as chy

from ..errors import excerpt, warn_unused

NAMES = "C, C_WORD, Chat_WORD, Ehat, D_WORD, U, E, PfPsi, PfA, W, z_k, s_ij and I"

# The factors that each option belongs to.
_WITH_HELICITIES = ("Ehat", "E", "PfPsi", "W")
_WITH_MASSES = ("Ehat", "E")


@dataclass
class FactorNames:
    """This gives the factor of each name, and remembers which names were asked for."""

    process: "chy.Process"
    inverse: str | list[str]
    helicities: str | None = None
    massive: list[int] = field(default_factory=list)
    used: set[str] = field(default_factory=set)

    def __call__(self, name: str) -> "chy.Factor":
        self.used.add(name)
        process, helicities = self.process, self.helicities
        if found := re.fullmatch(r"(C|Chat|D)(?:_([0-9c_]+))?", name):
            word = re.sub("[c_]", ",", found[2]) if found[2] else range(1, process.points + 1)
            if found[1] == "D":
                return process.flavoured_factor(word)
            return process.parke_taylor(word) if found[1] == "C" else process.cyclic_factor(word)
        if name == "U":
            return process.flavour_weight()
        if name == "E":
            return process.klt_integrand(helicities=helicities, massive=self.massive or False)
        if name == "Ehat":
            massive = self.massive or False
            return process.integrand(inverse=self.inverse, helicities=helicities, massive=massive)
        if name == "PfA":
            return process.pfaffian_a()
        if name == "PfPsi":
            return process.pfaffian_psi(helicities)
        if name == "W":
            return process.w_factor(helicities)
        raise chy.ChyError(
            f"unknown name {excerpt(name)} in an integrand of {process.points} particles; "
            f"it may hold {NAMES}"
        )

    def check_options(self, *, helicities: bool, inverse: bool, massive: bool = False) -> None:
        """Refuse, or warn of, each option that was given and belongs to none of the factors."""
        if helicities:
            self._require_one("--helicities", _WITH_HELICITIES)
        if massive:
            self._require_one("a massive line", _WITH_MASSES)
        if inverse and "Ehat" not in self.used:
            self.process.integrand(inverse=self.inverse)  # A wrong name is still an error.
            warn_unused("the inverse", "no factor is Ehat")

    def _require_one(self, option: str, names: tuple[str, ...]) -> None:
        if self.used.isdisjoint(names):
            *others, last = names
            listed = f"factors {', '.join(others)} and {last}"
            raise chy.ChyError(f"{option} belongs to the {listed}, and there is none")
