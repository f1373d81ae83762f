"""Numbers that carry their modulus, as lips, SymPy, PARI and Mathematica print them."""

import re
from collections.abc import Collection

from flint import fmpz

from ...errors import ChyError

_VALUE, _MODULUS = "(-?[0-9]{1,40}+)", "([0-9]{1,40}+)"
MODULAR = re.compile(
    rf"(?<![\w./])(?:{_VALUE} ?(?:%|mod) ?{_MODULUS}(?![\w./])"
    rf"|(?:\w{{1,10}}\.)?(?:ModP?|nmod)[(\[]{_VALUE}, ?{_MODULUS}[)\]])"
)
# A % may start a comment. It does not if so many of the integers have one, and the same prime.
_SHARE_WITH_MODULUS = 0.3
_SMALLEST_IN_A_TEXT = 11


def value_and_modulus(found: re.Match[str]) -> tuple[str, int]:
    """Return the two parts of a match of `MODULAR`."""
    return found[1] or found[3], int(found[2] or found[4])


def one_modulus(moduli: Collection[int]) -> int | None:
    """Return the modulus that some numbers share, or None if there are none."""
    if len(distinct := sorted(set(moduli))) > 1:
        raise ChyError(f"it mixes values modulo {distinct[0]} and modulo {distinct[1]}")
    return distinct[0] if distinct else None


def without_moduli(text: str) -> tuple[str, int | None]:
    """Return the text with plain integers for its values modulo a prime, and that prime."""
    moduli = [value_and_modulus(found)[1] for found in MODULAR.finditer(text)]
    if len(moduli) < 2 or min(moduli) < _SMALLEST_IN_A_TEXT:
        return text, None
    plain = MODULAR.sub(lambda found: value_and_modulus(found)[0], text)
    is_usual = len(moduli) > _SHARE_WITH_MODULUS * len(re.findall(r"(?<!\w)[0-9]++", plain))
    if not is_usual or not all(fmpz(x).is_probable_prime() for x in set(moduli)):
        return text, None
    return plain, one_modulus(moduli)
