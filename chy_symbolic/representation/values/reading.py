"""The arguments of `Solutions.values`, read and checked."""

from collections.abc import Sequence

from ... import limits
from ...amplitudes.helicities import read_helicities
from ...errors import ChyError
from ...expressions.expression import ZERO, number, symbol
from ...expressions.variables import Role, Variable, amplitude_of, defined, line_mass, puncture
from ...formulas.domain import Domain
from ...formulas.formulas import Formulas
from ...formulas.spinors.domain import KINEMATIC, SpinorDomain
from ...formulas.symbols import SymbolReader
from ...operations.evaluation import evaluate_at_point, with_masses_of
from ...operations.replacing import renamed
from ...operations.rewriting import in_invariants
from ...points.point import Point, reading_of
from ...results.closed_form import ClosedForm, formulas_as_made
from ...scattering.formulas import InGauge
from ...scattering.refined import is_moved
from ...words.alphabet import Alphabet
from ..factors import WordFactor
from ..in_brackets import FactorAtPoint
from ..integrand import AmplitudeFactor
from ..polarisations import require_massless
from ..same_point import serves_at, warn_of_another_point
from ..sums.integrands import SUM, plain_factors, require_one_formula
from .evaluation import Helicities, OfAmplitudes, Product, needs_helicities


def read_product(
    alphabet: Alphabet, factors: Sequence[object], point: Point, helicities: Helicities
) -> Product:
    """Return a user's factors, or refuse one that has no value on the solutions at the point."""
    forms, of_amplitudes = [], []
    for factor in (x for x in factors if isinstance(x, ClosedForm)):
        if found := _of_amplitudes(factor, point, helicities):
            of_amplitudes.append(found)
        else:
            forms.append(_formulas(factor, point))
    if others := [x for x in factors if not isinstance(x, ClosedForm)]:
        forms.append(plain_factors(alphabet, others, [*forms, *_with_brackets_of(point)]))
    forms = [_with_exact_values(_with_punctures(x), point) for x in forms]
    for formulas in forms:
        for name in formulas.free_names:
            _require_value(name, formulas.domain, point, helicities)
    return Product(forms, of_amplitudes, helicities)


def _of_amplitudes(factor: ClosedForm, point: Point, helicities: Helicities) -> OfAmplitudes | None:
    """Return E-hat or E if it has no exact coefficients at the point, and else None."""
    if isinstance(factor, FactorAtPoint) and formulas_as_made(factor).domain.rounded:
        recipe = factor._recipe  # noqa: SLF001 - not public
        if recipe.point != point:
            raise ChyError("the factor was made for another point than the solutions")
        return OfAmplitudes(recipe.factor, read_helicities(point.points, recipe.helicities))
    if not (isinstance(factor, AmplitudeFactor) and is_moved(reading_of(point))):
        return None
    alphabet = _checked_alphabet(factor, point)
    _require_value(amplitude_of(alphabet.basis[0]), Domain(alphabet), point, helicities)
    return OfAmplitudes(factor)


def _checked_alphabet(factor: WordFactor, point: Point) -> Alphabet:
    """Return the particles of a factor, unless it was made for another n or another point."""
    alphabet = factor._alphabet  # noqa: SLF001 - not public
    _require_points(alphabet, point)
    factor._require_sum(point.points, reading_of(point).invariants())  # noqa: SLF001
    return alphabet


def _formulas(factor: ClosedForm, point: Point) -> Formulas:
    reading = reading_of(point)
    s = reading.invariants()
    if isinstance(factor, WordFactor):
        _checked_alphabet(factor, point)
        return factor._at(None if is_moved(reading) else s)  # noqa: SLF001 - not public
    formulas = formulas_as_made(factor)
    _require_points(formulas.alphabet, point)
    if isinstance(factor, FactorAtPoint) and not serves_at(formulas, s, point):
        raise ChyError("the factor was made for another point or prime than the solutions")
    if isinstance(formulas.subject, InGauge):
        raise ChyError(
            "this formula holds only in the gauge z_1 = infinity, and the solutions have a finite "
            "z_1; write (z_1 - z_2) z_k / (z_1 - z_k) for each z_k"
        )
    require_one_formula(factor)
    if formulas.prime:
        raise ChyError(f"a factor is given modulo {formulas.prime}, and so has no numerical value")
    if formulas.domain.rounded:
        raise ChyError(
            "a factor holds rounded numbers, from which no ball is certain; give it as it was "
            "before it was evaluated"
        )
    warn_of_another_point(formulas, s, point)
    return formulas


def _require_points(alphabet: Alphabet, point: Point) -> None:
    if alphabet.points != point.points:
        raise ChyError(f"a factor has n = {alphabet.points}, and the solutions n = {point.points}")


def _with_brackets_of(point: Point) -> list[Formulas]:
    """Return a formula on the point's spinors, if it has any. Beside it, a SymPy expression may
    hold brackets and masses."""
    if (momenta := reading_of(point).momenta) is None:
        return []
    masses = [symbol(line_mass(a)) if mass else ZERO for a, mass in enumerate(momenta.masses, 1)]
    domain = SpinorDomain(momenta.alphabet, line_masses=tuple(masses))
    return [Formulas(SUM, domain, ((defined("M"), number(1)),))]


def _with_punctures(formulas: Formulas) -> Formulas:
    """Arithmetic on a result with no punctures has taken each z_k for a symbol of the user's."""
    reader = SymbolReader(formulas.domain, map(puncture, formulas.alphabet.letters))
    found: dict[Variable, Variable | None] = {
        x: reader.find(x.origin) for x in formulas.own_symbols
    }
    meant = {x: symbol(z) for x, z in found.items() if z and z.role is Role.PUNCTURE}
    return renamed(formulas, meant) if meant else formulas


def _with_exact_values(formulas: Formulas, point: Point) -> Formulas:
    """Put in what is known exactly. That settles any removable singularity."""
    if isinstance(formulas.domain, SpinorDomain):
        formulas.domain.momenta_at(point)  # This refuses a point with other masses.
        return in_invariants(formulas)
    if is_moved(reading_of(point)):
        return with_masses_of(formulas, point, None)
    return evaluate_at_point(formulas, point, None)


def _require_value(name: Variable, domain: Domain, point: Point, helicities: Helicities) -> None:
    if name.role in (Role.PUNCTURE, Role.INVARIANT):
        return
    if name.role in KINEMATIC and domain.needs_momenta:
        return
    if name.role not in (Role.AMPLITUDE, Role.POLARISATION):
        raise ChyError(f"the factor holds {name}, which has no value at the point; substitute one")
    if (momenta := reading_of(point).momenta) is None:
        raise ChyError(
            f"the factor holds {name}, which needs momenta or spinors, and this point has only "
            "invariants"
        )
    if helicities is None and needs_helicities(name):
        raise ChyError(f"the factor holds {name}; give the helicities, which fix its value")
    if name.role is Role.POLARISATION:
        require_massless(reading_of(point))
        return
    limits.AMPLITUDE.require(point.points)
    if momenta.alphabet != domain.alphabet:
        raise ChyError(
            f"the factor has n_q = {domain.alphabet.pairs}, and the point was read with "
            f"n_q = {momenta.alphabet.pairs}"
        )
