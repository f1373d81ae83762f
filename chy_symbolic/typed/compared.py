"""The two sides of `chy compare`, each a result or a text, brought to one process."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import ChyError, warn_unused
from ..formulas.formulas import Change, Formulas
from ..operations.comparison import comparison
from ..results.closed_form import ClosedForm, WordMatrix, formulas_as_made, wrap
from ..results.comparison import Comparison
from ..words.alphabet import Alphabet
from ..words.massive_lines import MassiveLines
from .formula import FormulaReader


def compared(
    sides: Sequence[ClosedForm | str],
    points: int | None,
    pairs: int | None,
    massive: MassiveLines,
    convention: str | None,
    brackets: str | None,
    entry: tuple[str, str] | None,
    notes: tuple[str, ...] = (),
) -> Comparison:
    """Compare two sides. A text takes the process, masses and symbols of a result beside it."""
    results = [formulas_as_made(x) for x in sides if isinstance(x, ClosedForm)]
    for result in results:
        _require_process(result, points, pairs)
    if results:
        alphabet = results[0].alphabet
    elif points is None:
        raise ChyError("give the number of particles with -n")
    else:
        alphabet = Alphabet(points, pairs or 0)
    beside = results[0] if results else None
    if beside and pairs is not None and pairs != alphabet.pairs:
        alphabet = Alphabet(alphabet.points, pairs)
        beside = beside.changed(Change.LABELS, domain=replace(beside.domain, alphabet=alphabet))
    reader, read = FormulaReader(alphabet, massive, convention, brackets, beside), []
    for name, side in zip("AB", sides, strict=True):
        try:
            read.append(side if isinstance(side, ClosedForm) else wrap(reader.read(side)))
        except ChyError as error:
            raise type(error)(f"in {name}: {error}") from None
    if len(results) < len(sides):
        reader.check_options()
    elif convention or brackets or massive:
        warn_unused("a convention or a mass", "it is for typed formulas, and there is none")
    if entry:
        if not any(isinstance(x, WordMatrix) for x in read):
            raise ChyError("--entry needs a matrix")
        read = [x.entry(*entry) if isinstance(x, WordMatrix) else x for x in read]
    left, right = map(formulas_as_made, read)
    return Comparison(comparison(left, right), (*notes, *reader.notes))


def _require_process(result: Formulas, points: int | None, pairs: int | None) -> None:
    if points not in (None, result.points):
        raise ChyError(f"the result has n = {result.points}, and not {points}")
    if result.subject.depends_on_pairs and pairs not in (None, result.alphabet.pairs):
        raise ChyError(f"the result has n_q = {result.alphabet.pairs}, and not {pairs}")
