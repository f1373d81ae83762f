"""The size limit of each kind of work, and what to do past it.

docs/limits.md lists every `SizeLimit` of this module, in this order.
"""

from dataclasses import dataclass

from .errors import ChyError, SizeLimitError, is_integer


@dataclass(frozen=True)
class SizeLimit:
    """The largest number of particles for one kind of work."""

    work: str
    """What is limited, as the subject of a sentence."""
    largest: int
    instead: str
    """What the user can do past the limit."""

    def allows(self, points: int) -> bool:
        """Return whether the work is done for that many particles."""
        return points <= self.largest

    def require(self, points: int) -> None:
        """Raise `SizeLimitError` if there are too many particles."""
        if not self.allows(points):
            raise SizeLimitError(
                f"{self.work} is limited to n <= {self.largest}, and n = {points}; {self.instead}"
            )


_LARGER = "G, c and E-hat go further with the inverse 'recursive'"
_ONE_ENTRY = "take one entry (--entry ROW COLUMN), or E-hat (chy integrand)"
_THE_RULE = "docs/recursive-inverse.md gives the formula for every n"

# Words
READING_A_WORD = SizeLimit("reading a word", 99, "take fewer points")
LISTING_WORDS = SizeLimit(
    "listing words", 12, "use basis_size for the count, or chy rank for larger cases"
)
CYCLIC_FACTOR = SizeLimit(
    "the cyclic factor", 12, "reduce a shorter word; the number of terms grows factorially"
)
REDUCTION = SizeLimit("the reduction to B", 8, "use the cyclic factor, which reduces to W3")

TYPED_FORMULA = SizeLimit("a typed formula", 12, "take fewer points")

# F, S, G, c and E-hat
CLOSED_FORM = SizeLimit("a closed form", 8, f"{_LARGER}; or use --at POINT --prime P for n = 9")
RATIONAL_MATRIX = SizeLimit(
    "a matrix at a rational point", 8, f"{_LARGER}; or add a prime (--prime P) for n = 9"
)
COMPLEX_MATRIX = SizeLimit(
    "a matrix at a complex point", 7, "evaluate the closed form of the inverse 'recursive' there"
)
MODULAR_MATRIX = SizeLimit(
    "a matrix modulo a prime", 9, f"{_LARGER}; chy rank needs only the diagonal blocks"
)
COMPLETION = SizeLimit("an inverse by completion", 9, _LARGER)
RECURSIVE_C = SizeLimit("all of the recursive c in closed form", 8, _ONE_ENTRY)
RECURSIVE_G = SizeLimit("all of the recursive G in closed form", 9, _ONE_ENTRY)
RECURSIVE_C_AT_POINT = SizeLimit("all of the recursive c at a point", 9, _ONE_ENTRY)
RECURSIVE_G_AT_POINT = SizeLimit("all of the recursive G at a point", 9, _ONE_ENTRY)
RECURSIVE_INTEGRAND = SizeLimit("E-hat by the recursion", 10, _THE_RULE)
RECURSIVE_ENTRY = SizeLimit("one entry by the recursion", 10, "give a point (--at POINT)")
RECURSIVE_ENTRY_AT_POINT = SizeLimit("one entry by the recursion at a point", 11, _THE_RULE)

# The rank
CERTIFICATE = SizeLimit(
    "a rank certificate", 14, "docs/recursive-inverse.md has a proof for every n"
)
RANK_AT_POINT = SizeLimit("the rank at a point", 11, "leave the point out to get the generic rank")
BLOCK_PICTURE = SizeLimit(
    "the plot or graph of the blocks",
    10,
    "read the block sizes from the certificate (--format json)",
)
DETERMINANT = SizeLimit(
    "a symbolic determinant", 8, "use the certificate, which has them modulo a prime"
)
DETERMINANT_OF_THREE_LINES = SizeLimit(
    "a symbolic determinant at n_q = 3", 11, "use the product formula in docs/rank.md"
)

# The scattering equations, and sums over their solutions
EQUATIONS = SizeLimit("writing the equations", 12, "take fewer points")
SYMBOLIC_ELIMINATION = SizeLimit("symbolic elimination", 6, "give a point (--at POINT)")
SYMBOLIC_TRACE = SizeLimit("a symbolic trace or Groebner basis", 5, "give a point (at=...)")
SUM_OVER_TREES = SizeLimit(
    "a sum over trees", 11, "take fewer points; the number of trees grows factorially"
)
SUM_WITH_POLARISATIONS = SizeLimit(
    "a sum with symbolic polarisations", 7, "give helicities and a point"
)
SUM_WITH_HELICITIES = SizeLimit(
    "a sum with helicities and no prime", 8, "add a prime (--prime P) for n = 9"
)
PFAFFIAN = SizeLimit("the Pfaffian of Psi", 9, "take fewer points")
RATIONAL_ELIMINATION = SizeLimit(
    "elimination over the rationals", 8, "add a prime (--prime P) for n = 9, or use chy solve"
)
COMPLEX_ELIMINATION = SizeLimit(
    "elimination at a complex point", 6, "use chy solve for numerical solutions"
)
RATIONAL_TRACE = SizeLimit("a trace over the rationals", 7, "work modulo a prime (prime=...)")
MODULAR_ELIMINATION = SizeLimit(
    "elimination modulo a prime", 9, "use chy solve for numerical solutions at n = 10"
)
SOLVING = SizeLimit("solving numerically", 10, "take fewer points; there are (n-3)! solutions")

# Amplitudes
AMPLITUDE = SizeLimit(
    "an amplitude", 8, "take fewer points; the CHY sum needs (n-3)! basis amplitudes"
)
AMPLITUDE_IN_BRACKETS = SizeLimit(
    "an amplitude in brackets", 8, "take fewer points; the number of terms grows exponentially"
)
MASSIVE_AMPLITUDE_IN_BRACKETS = SizeLimit(
    "a massive amplitude in brackets", 6, "compute it at a point (chy amplitude --at POINT)"
)
COLOUR = SizeLimit("colour", 8, "take fewer points; the matrix has up to (n-2)! rows")
SQUARED_AMPLITUDE = SizeLimit(
    "a squared amplitude", 8, "take fewer points; it needs up to (n-2)! primitive amplitudes"
)
EXACT_SQUARED_AMPLITUDE = SizeLimit(
    "an exact squared amplitude", 7, "compute it in doubles, without --exact"
)

# The theorem
VERIFICATION_WITHOUT_PRIME = SizeLimit(
    "verification in characteristic zero", 6, "work modulo a prime (--prime P)"
)
VERIFICATION_OF_LONG_INVERSE = SizeLimit(
    "symbolic verification with 'paper' or a completion", 6, "use the inverse 'recursive'"
)
SYMBOLIC_VERIFICATION = SizeLimit(
    "symbolic verification", 7, "verify at a random point, without --symbolic"
)
VERIFICATION = SizeLimit("verification", 8, "take fewer points; all n! orderings are compared")

# The double copy
FLAVOURED_M = SizeLimit("the flavoured m in closed form", 8, "give a point (--at POINT)")
FLAVOURED_M_AT_POINT = SizeLimit("the flavoured m at a point", 10, "take fewer points")
KERNEL = SizeLimit("the KLT kernel, or E, in closed form", 8, "give a point (--at POINT) for n = 9")
KERNEL_AT_POINT = SizeLimit(
    "the KLT kernel, or E, at a point",
    9,
    "docs/kernel.md gives the formula for n_q <= 3, and n_q = 5 is done modulo a prime (--prime P)",
)
COMPLEX_KERNEL = SizeLimit(
    "the KLT kernel at a complex point", 8, "take a real point, or work modulo a prime (--prime P)"
)
KERNEL_OF_FIVE_LINES = SizeLimit(
    "the KLT kernel at n_q >= 5, modulo a prime", 10, "take fewer points"
)
NUMERATORS = SizeLimit("the list of numerators", 8, "use the KLT kernel, of which they are made")
GRAVITY = SizeLimit("a gravity amplitude", 8, "take fewer points; it needs (n-3)! amplitudes")
GRAVITY_IN_BRACKETS = SizeLimit(
    "a gravity amplitude in brackets", 6, "compute it at a point (chy gravity --at POINT)"
)

# Counts other than n
MOST_WORDS = 500_000
MOST_ENTRIES = 720**2
MOST_WRITTEN_ENTRIES = 100_000
MOST_TERMS = 500_000
MOST_TERMS_IN_ALL = 2_000_000
MOST_PRODUCTS = 1_000_000
MOST_PRODUCTS_IN_A_SUM = 100_000_000
MOST_COEFFICIENTS = 20_000_000
MOST_SYMBOLIC_COEFFICIENTS = 500_000
MOST_TREES = 20_000
MOST_TREES_DRAWN = 42
MOST_SERIES_TERMS = 32
MOST_NAMES_FOR_LIPS = 100_000
MOST_CHARACTERS_IN_A_FORMULA = 1_000_000
DEEPEST_BRACKETS_IN_A_FORMULA = 100
HIGHEST_POWER_IN_A_FORMULA = 1_000_000
MOST_BITS_IN_A_FORMULA = 2**18
MOST_NAMES_WRITTEN_OUT = 100_000
MOST_DIGITS = 10_000
MOST_DIGITS_IN_DOUBLES = 12
MOST_MEGABYTES_OF_SOLUTIONS = 4_000
MOST_AMPLITUDE_DIGITS = 300


def require_before_reading(
    rational: SizeLimit, modular: SizeLimit, points: int, prime: int | None
) -> None:
    """Refuse a size at which no point could serve.

    A point that is not yet read may bring a prime of its own, and with it the wider limit.
    """
    if not modular.allows(points):
        (rational if prime is None else modular).require(points)


def read_digits(digits: int, limit: int) -> int:
    """Return the number of digits that a user asks for, as a Python int within the limit."""
    if not is_integer(digits) or digits < 1:
        raise ChyError(f"the number of digits must be a positive integer, not {digits!r}")
    if digits > limit:
        raise SizeLimitError(
            f"the limit is {limit} digits; ask for fewer, or work exactly by elimination"
        )
    return int(digits)
