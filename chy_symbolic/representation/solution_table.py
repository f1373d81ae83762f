"""The sectors and the values of factors, as a table with a row for each solution."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from flint import acb

from ..algebra.decimals import complex_text, decimal_exponent, scientific
from ..algebra.precision import DOUBLE_BITS, working_precision
from ..amplitudes.helicities import helicities_in_latex, helicity_text, read_helicities
from ..output.tables import Verbatim
from ..results.result import TabularResult
from ..scattering.solutions import gauge_of
from .solutions import Solutions, columns_of

_SECTOR = "$k$ is the sector of the solution."
_ZERO = "0 is a ball that holds zero; JSON has its radius."


def value_table(
    solutions: Solutions,
    products: Mapping[str, Sequence[object]],
    with_sectors: bool,
    helicities: str | None,
) -> TabularResult:
    """Return the table for products of factors, each under its heading. Its JSON is that of the
    solutions, with further keys."""
    plain, digits = solutions._document(), solutions._digits  # noqa: SLF001 - not public
    header, notes, record = ["solution"], [gauge_of(solutions[0])], dict(plain.record)
    cells: list[Sequence[object]] = [range(1, len(solutions) + 1)]
    if with_sectors:
        record["sectors"] = solutions.sectors
        header.append("k")
        cells.append(solutions.sectors)
        notes.append(_SECTOR)
    if helicities is not None:
        record["helicities"] = signs = helicity_text(read_helicities(len(solutions[0]), helicities))
        notes.append(f"The helicities are {helicities_in_latex(signs)}.")
    columns, listed = columns_of(solutions, list(products.values()), helicities), []
    for heading, column in zip(products, columns, strict=True):
        texts, radii = zip(*(_written(x, digits) for x in column), strict=True)
        listed.append({"factor": heading, "values": texts, "radii": radii})
        header.append(Verbatim(" ".join(heading.split())))
        cells.append(list(map(complex_text, texts)))
    if listed:
        record["values"] = listed
    if any(x.contains(0) for column in columns for x in column):
        notes.append(_ZERO)
    rows = list(zip(*cells, strict=True))
    return TabularResult(replace(plain, header=header, rows=rows, record=record, notes=notes))


def _written(value: acb, digits: int) -> tuple[list[str], str]:
    """Return the real and imaginary parts as text, and a bound on the error of each."""
    if value == 0:
        return ["0", "0"], "0"
    with working_precision(DOUBLE_BITS):  # It only finds the leading digit.
        exponent = decimal_exponent(abs(value)) + 1
        if value.contains(0):
            return ["0", "0"], f"1e{exponent + 1}"
        return scientific(value, digits), f"1e{exponent - digits}"
