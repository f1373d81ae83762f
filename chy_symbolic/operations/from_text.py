"""What the reader has read, as formulas."""

from collections.abc import Sequence

from ..expressions.expression import names_in
from ..formulas.derived import derived
from ..formulas.formulas import Change, Formulas
from ..reader.beside import is_too_long, scope_beside, with_spinors
from ..reader.scope import Scope
from ..reader.statements import Entries, read_entries
from ..words.word import numbered
from .probing import checked_input
from .rewriting import in_invariants


def text_operand(text: str, other: Formulas) -> Formulas:
    """Return a text as formulas with the other's process, masses and symbols."""
    scope = scope_beside(other)
    entries = read_entries(text, scope, [name for name, _ in other.results], other.prime)
    return checked_input(typed_formulas(entries, scope, other))


def typed_formulas(
    entries: Entries, scope: Scope, like: Formulas, meaning: Sequence[str] = ()
) -> Formulas:
    """Return the entries on the domain of `like`, or on spinors if they need those."""
    values, chain = entries.values, list(scope.chain.chain.items())
    names = names_in([*values, *(x for _, x in chain)])
    domain = with_spinors(like.domain, scope, names).using(names).without_pole()
    rows, columns = entries.rows, entries.columns
    if entries.height:
        rows, columns = numbered(entries.height), numbered(len(values) // entries.height)
    pattern = Formulas(like.subject, domain, rows=rows, columns=columns, aliases=like.aliases)
    formulas = derived(pattern, chain, values, meaning)
    if is_too_long(chain, values):
        formulas = formulas.changed(Change.STEPS)
    if formulas.products and (formulas.invariants or formulas.has_brackets):
        formulas = in_invariants(formulas)
    return formulas
