"""FORM, which multiplies everything out.

So a divisor is the function chyden, and a definition stays a symbol until `#call chySubstitute`,
unless the inputs that it needs have values. The same chain of dollar variables serves both ways.
"""

from collections.abc import Iterator
from math import inf, prod
from zlib import crc32

from flint import fmpq

from ...expressions.definitions import Definition
from ...expressions.expression import Expression, Powers, as_expression, names_in, symbol
from ...expressions.printing import Dialect
from ...expressions.spelling import Spelling
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable, defined
from ...formulas.formulas import Formulas
from ..text import heading
from ..wrapping import wrapped
from .shared import BARE_RESERVED, bare_name, inputs_note

# A product that would multiply out to more terms gets names for its factors.
_MOST_TERMS = 100
# The preprocessor takes names of 99 characters, and the procedures put up to 11 before ours.
_LONGEST_NAME = 88
# Each kind of input is a bit. A definition stays a symbol while one of its kinds lacks a value.
_KINEMATICS, _PUNCTURES, _SYMBOLS = 1, 2, 4
_BITS = {
    Role.PUNCTURE: _PUNCTURES,
    **dict.fromkeys((Role.SYMBOL, Role.POLARISATION, Role.COLOUR), _SYMBOLS),
}

_NOTE = (
    "chyden(x) is 1/x. A definition X whose inputs have no values stays the symbol [X:k], where k "
    "counts the included files. #call chySubstitute puts those in, and any values defined since."
)
_PROCEDURES = """\
#ifndef `chyFiles'
#define chyFiles "0"
#define chyFree "0"
CFunction chyden;
Symbol chyNumber;
#procedure chyInput(chyName,chyBit)
  #ifdef ``chyName''
    #$chy`chyFiles'of`chyName' = ``chyName'';
  #else
    #$chy`chyFiles'of`chyName' = `chyName';
    #redefine chyFree "{`chyFree'|`chyBit'}"
  #endif
  #$`chyName' = $chy`chyFiles'of`chyName';
#endprocedure
#procedure chyKeep(chyName,chyBits)
  #inside $`chyName'
    id chyden(chyNumber?number_) = 1/chyNumber;
  #endinside
  #if {`chyBits'&`chyFree'} != 0
    Symbol [`chyName':`chyFiles'];
    #$`chyName' = [`chyName':`chyFiles'];
    #$chy`chyFiles'kept`chyName' = 1;
  #endif
#endprocedure
#procedure chyPut(chySymbol,chyName)
  id `chySymbol' = $`chyName';
  Argument chyden;
    id `chySymbol' = $`chyName';
  EndArgument;
#endprocedure
#procedure chyPutInput(chyName)
  #ifdef ``chyName''
    #if "`$chy`chyFile'of`chyName''" == "`chyName'"
      #$chy`chyFile'of`chyName' = ``chyName'';
      #call chyPut(`chyName',chy`chyFile'of`chyName')
    #endif
  #endif
  #$`chyName' = $chy`chyFile'of`chyName';
#endprocedure
#procedure chyPutDefinition(chyName)
  #ifdef `$chy`chyFile'kept`chyName''
    #call chyPut([`chyName':`chyFile'],`chyName')
  #endif
#endprocedure
#procedure chySubstitute
  #redefine chyFree "0"
  #do chyFile = 1, `chyFiles'
    .sort
    #call chySubstitute`chyFile'
    id chyden(chyNumber?number_) = 1/chyNumber;
  #enddo
  .sort
#endprocedure
#endif
#redefine chyFiles "{`chyFiles'+1}"
#redefine chyFree "0"
"""


class _Form(Dialect):
    def term(self, coefficient: fmpq, powers: Powers) -> str:
        divisors = [self._reciprocal(base, -k) for base, k in powers if k < 0]
        numerator = super().term(coefficient, powers[: len(powers) - len(divisors)])
        return "*".join([numerator, *divisors])

    def _reciprocal(self, base: Variable | Expression, exponent: int) -> str:
        text = f"chyden({self.name(base) if isinstance(base, str) else self(base)})"
        return text if exponent == 1 else f"{text}^{exponent}"


class _Shortener:
    """Names the factors of any product that would have many terms once multiplied out."""

    def __init__(self, formulas: Formulas) -> None:
        self.chain: list[Definition] = []
        self._sizes = {name: len(x.terms) for name, x in formulas.dependent_invariants}
        self._names: dict[Variable | Expression, Variable] = {}

    def __call__(self, expression: Expression) -> Expression:
        return Expression(tuple((c, self._product(powers)) for c, powers in expression.terms))

    def _product(self, powers: Powers) -> Powers:
        factors = [(x if isinstance(x, str) else self(x), k) for x, k in powers]
        sums = [(size, k) for x, k in factors if (size := self._size(x)) > 1 or k < 0]
        # One sum times a monomial is no longer than it is written.
        if [k for _, k in sums] == [1]:
            return tuple(factors)
        is_long = prod(size**k for size, k in sums if k > 0) > _MOST_TERMS
        factors = [
            (self._named(x) if (self._needs_a_name(x) if k < 0 else is_long) else x, k)
            for x, k in factors
        ]
        # FORM stores a power of a function as that many copies, all within one term.
        if sum(-k * self._size(x) for x, k in factors if k < 0) > _MOST_TERMS:
            return tuple(
                (self._named(as_expression(x) ** -1), -k) if k < 0 else (x, k) for x, k in factors
            )
        return tuple(factors)

    def _size(self, base: Variable | Expression) -> int:
        """Return a bound on the number of terms once FORM has multiplied it out."""
        if isinstance(base, str):
            return self._sizes.get(base, 1)
        return sum(prod(self._size(x) ** k for x, k in term if k > 0) for _, term in base.terms)

    def _needs_a_name(self, divisor: Variable | Expression) -> bool:
        """Say whether the divisor cannot be the argument of chyden as it stands.

        An argument must fit one term, and substitution looks only one function deep.
        """
        is_nested = not isinstance(divisor, str) and bool(divisor.divisors())
        return is_nested or self._size(divisor) > _MOST_TERMS

    def _named(self, base: Variable | Expression) -> Variable:
        if isinstance(base, str) and self._size(base) == 1:
            return base
        if base not in self._names:
            self._names[base] = name = defined("chy", len(self._names) + 1)
            self.chain.append((name, as_expression(base)))
        return self._names[base]


def _short_name(name: str) -> str:
    """Return the bare name, with a checksum in place of its end if FORM would find it too long."""
    bare = bare_name(name)
    if len(bare) <= _LONGEST_NAME:
        return bare
    checksum = f"x{crc32(bare.encode()):08x}"
    return bare[: _LONGEST_NAME - len(checksum)] + checksum


def program(formulas: Formulas) -> str:
    """Return a file for `#include`, which makes each result a local expression."""
    name = formulas.spelling(_short_name, BARE_RESERVED)
    dialect = _Form(lambda x: "i_" if x == IMAGINARY_UNIT else f"${name(x)}", power="^")
    shorten, short = _Shortener(formulas), {}
    for x, value in formulas.definitions:
        short[x] = shorten(value)
        shorten.chain.append((x, short[x]))
    # A result that only repeats a definition's name shows that definition.
    results = [(x, short[x] if y == symbol(x) else shorten(y)) for x, y in formulas.results]
    inputs, bits = list(map(name, formulas.inputs)), _input_bits(formulas)
    used = names_in(value for _, value in results)
    advice = inputs_note(formulas, name, "Give any of these a value with #define before #include")
    lines = [
        *(wrapped(f"* {x}", indent="*   ") for x in (*heading(formulas, name), *advice, _NOTE)),
        *_PROCEDURES.splitlines(),
        *(f"Symbol {x};" for x in inputs),
        *(f"#call chyInput({name(x)},{bits[x]})" for x in formulas.inputs),
        "#procedure chyChain`chyFiles'",
        *_chain(formulas, shorten.chain, bits, name, dialect),
        "#endprocedure",
        "#procedure chySubstitute`chyFiles'",
        *(f"#call chyPutInput({x})" for x in inputs),
        "#call chyChain`chyFile'",
        *(f"#call chyPutDefinition({name(x)})" for x, _ in shorten.chain if x in used),
        "#endprocedure",
        "#call chyChain`chyFiles'",
        *(wrapped(f"Local {name(x)} = {dialect(value)};") for x, value in results),
        "id chyden(chyNumber?number_) = 1/chyNumber;",
        ".sort",
    ]
    return "\n".join(lines) + "\n"


def _input_bits(formulas: Formulas) -> dict[Variable, int]:
    """Return the bit of each free name.

    Amplitudes need none, since results are linear in them and so never grow. But one that would
    end up in a divisor of a divisor is a symbol like any other, or no value could be put in later.
    """
    amplitudes = [x for x in formulas.free_names if x.role is Role.AMPLITUDE]
    bits = {x: _BITS.get(x.role, _KINEMATICS) for x in (*formulas.inputs, *formulas.free_names)}
    is_buried = bool(amplitudes) and _divisors_around(amplitudes, formulas) > 1
    return bits | dict.fromkeys(amplitudes, _SYMBOLS if is_buried else 0)


def _divisors_around(names: list[Variable], formulas: Formulas) -> float:
    """Return the most divisors that one of the names lies inside, with definitions put in."""
    levels: dict[Variable | Expression, float] = dict.fromkeys(names, 0)

    def level(base: Variable | Expression) -> float:
        if base not in levels and not isinstance(base, str):
            inner = (level(x) + 1 if k < 0 else level(x) for _, term in base.terms for x, k in term)
            levels[base] = max(inner, default=-inf)
        return levels.get(base, -inf)

    for name, value in formulas.statements:
        levels[name] = level(value)
    return max(levels.values())


def _chain(
    formulas: Formulas,
    definitions: list[Definition],
    input_bits: dict[Variable, int],
    name: Spelling,
    dialect: Dialect,
) -> Iterator[str]:
    """Yield the assignments of dollar variables, each with the kinds of input that it needs."""
    bits = input_bits | {IMAGINARY_UNIT: 0}
    for x, value in formulas.dependent_invariants:
        yield wrapped(f"#${name(x)} = {dialect(value)};")
    for x, value in definitions:
        bits[x] = 0
        for used in set(value.names()):
            bits[x] |= bits[used]
        yield wrapped(f"#${name(x)} = {dialect(value)};")
        yield f"#call chyKeep({name(x)},{bits[x]})"
