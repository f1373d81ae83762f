"""Records whose numbers know their prime: those of lips, FLINT and SymPy, or their text."""

from collections.abc import Mapping

from flint import nmod

from ...errors import ChyError
from ..text.moduli import MODULAR, one_modulus, value_and_modulus
from ..text.numbers import Number, real_number
from .arrays import as_list, lips_halves
from .keys import DATA, PointRecord

# A number lies at most so deep: in a column, of a spinor, of a leg, of a list.
_DEEPEST = 5


def with_plain_integers(record: PointRecord) -> PointRecord:
    """Return the record with integers for its values modulo a prime, and that prime as a key."""
    moduli: list[int] = []

    def plain(value: object, depth: int) -> object:
        if isinstance(value, float | complex | int | Number) or not depth:
            return value
        if isinstance(value, nmod):
            moduli.append(int(value.modulus()))
            return int(value)
        if isinstance(value, Mapping):
            return {key: plain(x, depth - 1) for key, x in value.items()}
        if not hasattr(value, "columns") and (items := as_list(value)) is not None:
            return [plain(x, depth - 1) for x in items]
        if hasattr(value, "denominator") or not (found := MODULAR.fullmatch(str(value).strip())):
            return value
        text, modulus = value_and_modulus(found)
        moduli.append(modulus)
        return text

    parts = {key: plain(record[key], _DEEPEST) for key in (*DATA, "masses") if key in record}
    return with_prime(record | parts, one_modulus(moduli)) if moduli else record


def with_prime(record: PointRecord, prime: int | None) -> PointRecord:
    """Return the record with the prime that its numbers carry, which a stated one must equal."""
    if prime is None:
        return record
    if record.get("prime") is not None and real_number(record["prime"], "'prime'") != prime:
        raise ChyError(f"its numbers are modulo {prime}, and it states another prime")
    return record | {"prime": prime}


def modular_lips_keys(particles: list[object]) -> PointRecord:
    """Return the keys of a record if these are particles of lips in a finite field, and otherwise
    no keys. Its momenta need i, which the field may lack, so massless ones give their spinors."""
    fields = {getattr(getattr(x, "field", None), "name", None) for x in particles}
    if "padic" in fields:
        raise ChyError("p-adic numbers are not read; give their first digits, modulo the prime")
    if fields != {"finite field"} or not all(getattr(x, "is_massless", False) for x in particles):
        return {}
    return lips_halves(particles)
