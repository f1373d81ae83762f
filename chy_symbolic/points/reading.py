"""A point once it is read or drawn."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from flint import fmpq

from ..algebra.fields import Element, PrimeField
from ..errors import ChyError
from ..kinematics.exact_legs import leg_of_spinors
from ..kinematics.invariants import Invariants
from ..kinematics.momenta import Kinematics
from ..words.alphabet import Alphabet
from .exact_kinematics import exact_kinematics
from .massive_spinors import MassiveSpinors, momenta_of
from .modular import ModularLegs
from .options import layout_text, mass_keys
from .shell.masses import Mass
from .shell.measured import MeasuredMomenta, brief

# Momenta that are not exact are put on shell to this many digits, unless more are asked for.
_DEFAULT_DIGITS = 20


@dataclass(frozen=True)
class Reading:
    """A point as it was read: its exact data, and all that was inferred on the way."""

    source: Invariants | MeasuredMomenta | ModularLegs
    pairs: int | None
    """None if nothing states the number of quark pairs."""
    masses: tuple[Mass, ...] | None = None
    """None for exact spinors with masses, which need not be real; `mass_values` has those too."""
    flavours: tuple[str, ...] = ()
    process: str | None = None
    prime: int | None = None
    layout: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """What else there is to say of how it was read."""
    doubts: tuple[str, ...] = ()
    """What could make a result less accurate than the digits suggest."""
    warnings: tuple[str, ...] = ()
    """What else the user may not expect."""
    rows: tuple[tuple[int, bool], ...] = ()
    """For each leg, its row from 1, and whether that changes sign to be outgoing."""

    def with_warning(self, text: str) -> "Reading":
        """Return a copy with one more warning."""
        return replace(self, warnings=(*self.warnings, text))

    @property
    def momenta(self) -> MeasuredMomenta | None:
        """Return the momenta, or None if the point has only invariants or is modulo a prime."""
        return self.source if isinstance(self.source, MeasuredMomenta) else None

    @property
    def has_legs(self) -> bool:
        """Tell whether the point has momenta or spinors, in any field."""
        return not isinstance(self.source, Invariants)

    def legs(self, work: str) -> MeasuredMomenta | ModularLegs:
        """Return the momenta or spinors, in any field, or refuse the work if there are none."""
        if isinstance(self.source, Invariants):
            raise ChyError(f"{work} needs momenta or spinors, and this point has only invariants")
        return self.source

    @property
    def mass_values(self) -> tuple[Element, ...] | None:
        """Return the mass of each line, rational or Gaussian, or None if they are unknown."""
        if isinstance(self.source, MassiveSpinors):
            return self.source.masses
        return None if self.masses is None else tuple(x.value for x in self.masses)

    @property
    def flavour_masses(self) -> list[tuple[str, fmpq]]:
        """Return the flavour and the mass of each fermion line. A line with no flavour is called
        q1, q2, ... by its number."""
        lines = enumerate(zip(self.flavours, self.masses or (), strict=False), 1)
        return [(flavour or f"q{line}", mass.value) for line, (flavour, mass) in lines]

    def modulus(self, prime: int | None) -> int | None:
        """Return the prime that is asked for, or else the point's own. The two must agree."""
        prime = None if prime is None else PrimeField(prime).prime
        if None not in (prime, self.prime) and prime != self.prime:
            raise ChyError(f"the point is given modulo {self.prime}, not modulo {prime}")
        return self.prime if prime is None else prime

    def invariants(self, prime: int | None = None, digits: int = _DEFAULT_DIGITS) -> Invariants:
        """Return the exact invariants, modulo the prime if there is one. Momenta are first put on
        shell to `digits` digits."""
        prime = self.modulus(prime)
        s = self.source if isinstance(self.source, Invariants) else self.source.invariants(digits)
        if prime is None or s.field.prime:
            return s
        if s.is_complex:
            raise ChyError("complex invariants have no value modulo a prime; leave the prime out")
        return s.over(PrimeField(prime))

    def exact_kinematics(self, prime: int | None = None) -> Kinematics | None:
        """Return the legs with exact spinors, modulo the prime or the point's own. With neither
        they are over Q(i), or None if the spinors are not exact."""
        return exact_kinematics(self.legs("a spinor"), self.modulus(prime))

    def description(self) -> str:
        """Return, for momenta, the text that says which row is which leg, and all that was
        inferred."""
        source, lines = self.legs("a list of legs"), []
        is_measured = self.masses and self.momenta
        alphabet, masses = source.alphabet, self.masses if is_measured else source.masses
        for letter, origin in zip(alphabet.letters, source.names, strict=True):
            line = alphabet.line(letter)
            mass = f", mass {masses[line - 1]}" if line and masses else ""
            lines.append(f"{letter} = {alphabet.name(letter)}: {origin}{mass}")
        lines += [f"read as: {layout_text(self.layout)}"] if self.layout else []
        if isinstance(source, ModularLegs):
            return "\n".join([*lines, *self.notes, f"exactly on shell modulo {self.prime}"])
        shift = f"relative shift onto the mass shell: {brief(source.shift())}"
        return "\n".join([*lines, *self.notes, shift])

    def check_masses(self, masses: Iterable[str]) -> list[str]:
        """Return the names of masses that belong to no line. With no process, one is an error."""
        used = {key for line, x in enumerate(self.flavours, 1) for key in mass_keys(line, x)}
        unused = [key for key in masses if key not in used]
        if unused and not self.process:
            raise ChyError(
                f"nothing says which line has the mass {unused[0]}; give --process or -q"
            )
        return unused

    def require_numbers(self, work: str) -> None:
        """Refuse a point modulo a prime for this work."""
        if self.prime:
            raise ChyError(f"{work} needs numbers, and the point is given modulo {self.prime}")


def leg_names(alphabet: Alphabet) -> tuple[str, ...]:
    """Return what to call the legs of a point that is in label order."""
    return tuple(f"leg {k}" for k in alphabet.letters)


def reading_of_legs(exact: Kinematics) -> Reading:
    """Return the point that has these legs, over Q(i) or modulo a prime."""
    alphabet, field, names = exact.alphabet, exact.field, leg_names(exact.alphabet)
    # A gauge vector is not saved, so that of a massless leg is always chosen by one rule.
    legs = {k: x if x.mass else leg_of_spinors(field, x.flat) for k, x in exact.legs.items()}
    exact = replace(exact, legs=legs)
    source = ModularLegs(exact, names, True) if field.prime else momenta_of(exact, names)
    masses = None if isinstance(source, MassiveSpinors) else tuple(map(Mass, source.masses))
    return Reading(source, alphabet.pairs, masses, ("",) * alphabet.pairs, prime=field.prime)
