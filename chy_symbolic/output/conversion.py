"""Formulas for SymPy, SymEngine and NumPy."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from ..errors import ChyError, SizeLimitError, excerpt
from ..expressions.bridges import Symbolic, inlined, to_library
from ..expressions.definitions import Definition
from ..expressions.depth import lengths_written_out
from ..formulas.domain import ROUNDED_DIGITS
from ..formulas.formulas import Formulas
from ..formulas.symbols import library_symbols
from ..limits import MOST_TERMS_IN_ALL
from .latex.widths import ARTICLE_LINE

if TYPE_CHECKING:
    import numpy
    from sympy.printing.latex import LatexPrinter

# SymEngine counts its precision in bits, and SymPy in digits.
_BITS_IN_A_DIGIT = 4
# SymPy shares equal parts, so a chain that is written out may hold more names than a sum terms.
_MOST_NAMES_WRITTEN_OUT = 10 * MOST_TERMS_IN_ALL
_INSTEAD = "use to_sympy() with its definitions, take one entry, or evaluate it first"


def entries(formulas: Formulas, module: str) -> list[Symbolic]:
    """Return the results in `sympy` or `symengine`. The definitions of a nested form stay names."""
    values = _exact_entries(formulas, module, () if formulas.nested else formulas.definitions)
    return _rounded(formulas, module, values)


def _exact_entries(formulas: Formulas, module: str, inline: Sequence[Definition]) -> list[Symbolic]:
    library = import_module(module)
    try:
        known = inlined(library, inline, library_symbols(formulas, library))
        return [to_library(library, x, known) for _, x in formulas.results]
    except RecursionError:
        raise SizeLimitError(
            "written out, this result has too many levels of brackets for SymPy; use its "
            "definitions, or evaluate it first"
        ) from None


def _rounded(formulas: Formulas, module: str, values: list[Symbolic]) -> list[Symbolic]:
    if not formulas.domain.rounded:
        return values
    precision = ROUNDED_DIGITS if module == "sympy" else _BITS_IN_A_DIGIT * ROUNDED_DIGITS
    return [x.n(precision) for x in values]


def converted(formulas: Formulas, module: str) -> Symbolic:
    """Return a matrix, an expression or a dictionary by name, in `sympy` or `symengine`."""
    values = entries(formulas, module)
    if formulas.rows:
        return import_module(module).Matrix(*formulas.shape, values)
    names = (str(name) for name, _ in formulas.results)
    return dict(zip(names, values, strict=True)) if formulas.shape else values[0]


def as_array(
    formulas: Formulas, dtype: numpy.typing.DTypeLike | None, copy: bool | None
) -> numpy.ndarray:
    """Return an array of SymPy expressions, or of numbers if the type is given.

    `sympy.Matrix` comes this way.
    """
    library = import_module("numpy")
    kind = library.dtype(object if dtype is None else dtype).kind
    if copy is False:
        raise ChyError("an array of a closed form is always a copy")
    if kind != "O" and formulas.free_names:
        raise ChyError(
            f"this result holds {formulas.free_names[0]}; evaluate it at a point, or use compile()"
        )
    if kind in "fc" and formulas.prime:
        raise ChyError(f"these are values modulo {formulas.prime}; take dtype=int")
    if kind in "iu" and formulas.domain.rounded:
        raise ChyError("these numbers are rounded; take dtype=complex")
    if kind == "O":
        values = written_out(formulas, _INSTEAD)
    else:
        values = [_number(x, kind) for x in _exact_entries(formulas, "sympy", formulas.definitions)]
    return library.array(values, dtype=dtype or object).reshape(formulas.shape)


def as_number(formulas: Formulas, kind: type[float] | type[complex]) -> complex:
    """Return the one value of a result that holds no symbol, as a double of that kind."""
    if (count := len(formulas.results)) != 1:
        raise ChyError(f"this result has {count} entries; take one, or use numpy.array")
    return as_array(formulas, kind, None).item()


def written_out(formulas: Formulas, advice: str) -> list[Symbolic]:
    """Return the results in SymPy with no definition left, which it would take for a constant."""
    if formulas.nested:
        results, most = (x for _, x in formulas.results), _MOST_NAMES_WRITTEN_OUT
        if sum(lengths_written_out(formulas.definitions, results, most)) > most:
            raise SizeLimitError(f"this chain is too long to write out for SymPy; {advice}")
    return _rounded(formulas, "sympy", _exact_entries(formulas, "sympy", formulas.definitions))


def for_sympify(formulas: Formulas) -> Symbolic:
    """Return one formula as a SymPy expression, and several as a matrix or a column."""
    values = written_out(formulas, _INSTEAD)
    if not formulas.shape:
        return values[0]
    rows = formulas.shape[0]
    return import_module("sympy").ImmutableMatrix(rows, len(values) // rows, values)


def _number(value: Symbolic, kind: str) -> int | float | complex:
    """Whatever the type would lose but for rounding is refused."""
    real, imaginary = value.as_real_imag()
    if kind not in "iufc" or (kind != "c" and imaginary) or (kind in "iu" and real.q != 1):
        raise ChyError(f"the entry {excerpt(value)} does not fit that dtype")
    if kind in "iu":
        return int(real)
    try:
        parts = [x.p / x.q for x in (real, imaginary)]
    except OverflowError:
        raise ChyError(f"the entry {excerpt(value)} is too large for a double") from None
    return complex(*parts) if kind == "c" else parts[0]


def for_sympy_latex(formulas: Formulas, printer: LatexPrinter) -> str:
    """Return what `sympy.latex` shows: SymPy's own LaTeX, wherever that says all there is."""
    from .latex.bare import in_aligned

    if formulas.nested or len(formulas.shape) == 1 or formulas.prime or formulas.has_brackets:
        return in_aligned(formulas, ARTICLE_LINE)
    return printer._print(converted(formulas, "sympy"))  # noqa: SLF001 - SymPy's protocol
