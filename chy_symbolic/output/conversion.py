"""Formulas for SymPy, SymEngine and NumPy."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..errors import ChyError, SizeLimitError, excerpt
from ..expressions.bridges import inlined, to_library
from ..expressions.variables import Variable
from ..formulas.formulas import ROUNDED_DIGITS, Formulas
from ..formulas.symbols import library_symbols
from ..limits import MOST_TERMS_IN_ALL
from .latex.bare import in_aligned
from .latex.widths import ARTICLE_LINE

if TYPE_CHECKING:
    import numpy
    from sympy.printing.latex import LatexPrinter


def entries(formulas: Formulas, module: str) -> list[Any]:
    library = import_module(module)
    inline = () if formulas.nested else formulas.definitions
    known = inlined(library, inline, library_symbols(formulas, library))
    values = [to_library(library, x, known) for _, x in formulas.results]
    if not formulas.rounded:
        return values
    return [x.n(ROUNDED_DIGITS if module == "sympy" else 4 * ROUNDED_DIGITS) for x in values]


def converted(formulas: Formulas, module: str) -> Any:
    values = entries(formulas, module)
    if formulas.rows:
        return import_module(module).Matrix(*formulas.shape, values)
    names = (str(name) for name, _ in formulas.results)
    return dict(zip(names, values, strict=True)) if formulas.shape else values[0]


def as_array(
    formulas: Formulas, dtype: numpy.typing.DTypeLike | None, copy: bool | None
) -> numpy.ndarray:
    """Of SymPy expressions, or of numbers if the type is given. `sympy.Matrix` comes this way."""
    library = import_module("numpy")
    kind = library.dtype(object if dtype is None else dtype).kind
    if copy is False:
        raise ChyError("an array of a closed form is always a copy")
    if kind != "O" and formulas.free_names:
        raise ChyError(
            f"this result holds {formulas.free_names[0]}; evaluate it at a point, or use compile()"
        )
    if kind in "fc" and formulas.prime:
        raise ChyError(f"these are residues modulo {formulas.prime}; take dtype=int")
    advice = "use to_sympy() with its definitions, take one entry, or evaluate it first"
    if kind in "iu" and formulas.rounded:
        raise ChyError("these numbers are rounded; take dtype=complex")
    values = written_out(formulas if kind == "O" else replace(formulas, rounded=False), advice)
    if kind != "O":
        values = [_number(x, kind) for x in values]
    return library.array(values, dtype=dtype or object).reshape(formulas.shape)


def written_out(formulas: Formulas, advice: str) -> list[Any]:
    """In SymPy, to which a name left standing would be a constant."""
    if formulas.nested and _length_inlined(formulas) > 10 * MOST_TERMS_IN_ALL:
        raise SizeLimitError(f"this chain is too long to write out for SymPy; {advice}")
    return entries(replace(formulas, nested=False), "sympy")


def _number(value: Any, kind: str) -> int | float | complex:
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


def _length_inlined(formulas: Formulas) -> int:
    lengths: dict[Variable, int] = {}
    for name, x in (*formulas.definitions, *formulas.results):
        lengths[name] = sum(lengths.get(y, 1) for y in x.names())
    return sum(lengths[name] for name, _ in formulas.results)


def for_sympy_latex(formulas: Formulas, printer: LatexPrinter) -> str:
    if formulas.nested or len(formulas.shape) == 1 or formulas.prime or formulas.has_brackets:
        return in_aligned(formulas, ARTICLE_LINE)
    return printer._print(converted(formulas, "sympy"))  # noqa: SLF001 - SymPy's protocol
