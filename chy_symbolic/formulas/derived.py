"""What a user makes of closed forms: sums, products, residues and series.

Such a result is called M, and a step of it that has no name of its own T_k.
"""

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, replace

from ..errors import ChyError, excerpt
from ..expressions.definitions import Definition, Definitions
from ..expressions.expression import Expression, symbol
from ..expressions.variables import Role, Variable, defined, entry_names
from ..files import Record
from ..words.alphabet import Alphabet
from .domain import Domain
from .formulas import STEP, Change, Formulas, Subject

# Whatever a saved sentence says, it cannot run in LaTeX or end a comment.
_SENTENCE = r"(?!.*(\(\*|\*\)))[A-Za-z0-9 _.,;:+*/()=-]*"
# In names. A longer value is named before it is written many times.
_LONGEST_REPEATED = 4


@dataclass(frozen=True)
class Derived(Subject):
    """This is the subject of a result that an operation has made."""

    meaning: tuple[str, ...] = ()
    """Plain sentences that say what M is."""

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        """Typeset the sentences, and say where other names come from."""

        def typeset(name: re.Match[str]) -> str:
            head, *indices = name[0].split("_")
            return f"${head}_{{{','.join(indices)}}}$"

        def signs(found: re.Match[str]) -> str:  # In running text, TeX would join -- to a dash.
            return "helicities $" + "".join(f"{{{x}}}" for x in found[1]) + "$"

        notes = [re.sub(r"\w*_\w*", typeset, x) for x in self.meaning]
        notes = [re.sub(r"helicities ([+-]+)", signs, x) for x in notes]
        notes = [re.sub(r"(?<!\$)\bepsilon\b", r"$\\epsilon$", x) for x in notes]
        if heads - {DERIVED.kind, STEP}:
            notes.append("Other names are those of the operands.")
        return notes

    def settings(self) -> dict[str, object]:
        """Return the keys of a derived result, which needs version 2."""
        return {
            "version": 2,
            "inverse": None,
            "depends_on_pairs": self.depends_on_pairs,
            "may_be_barred": self.may_be_barred,
            "meaning": self.meaning,
        }

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        """Return the subject with the saved sentences, unless they hold more than plain text."""
        for sentence in record["meaning"]:
            if not re.fullmatch(_SENTENCE, sentence):
                raise ChyError(f"{excerpt(sentence)} is not a plain sentence")
        rows, columns = (None if x is None else bool(x) for x in record["may_be_barred"])
        return replace(
            self,
            depends_on_pairs=bool(record["depends_on_pairs"]),
            may_be_barred=(rows, columns),
            meaning=tuple(record["meaning"]),
        )


DERIVED = Derived("M", "A derived result $M$")
SUBJECTS = (DERIVED,)


class Chain(Definitions):
    """A chain gathers the definitions of several closed forms.

    Equal ones are shared, and rival names replaced.
    """

    _count = 1
    _open: frozenset[Variable] = frozenset()
    """The amplitudes that must stay symbols."""

    def step(self, value: Expression, name: Variable | None = None) -> Expression:
        """Define the value, under the given name if that is free, and return its name."""
        if name is None or name in self.chain or name.orders or name.head == DERIVED.kind:
            while defined(STEP, self._count) in self.chain:
                self._count += 1
            name = defined(STEP, self._count)
        return self.define(name, value)

    def short(self, value: Expression, name: Variable | None = None) -> Expression:
        """Return the value if it is short enough to be written many times, or else its name."""
        return value if len(value.names()) <= _LONGEST_REPEATED else self.step(value, name)

    def adopt(self, formulas: Formulas) -> list[Expression]:
        """Take in the definitions, and give the results in terms of them."""
        changed: dict[Variable, Expression] = {}

        def updated(x: Expression) -> Expression:
            return x.replace(changed) if changed and changed.keys() & x.names() else x

        self._open |= {x for x in formulas.free_names if x.role is Role.AMPLITUDE}
        if both := self._open.intersection([*self.chain, *dict(formulas.definitions)]):
            raise ChyError(
                f"{min(both)} is written in brackets in one part, and a symbol in another"
            )
        for name, x in formulas.definitions:
            if (named := self.step(updated(x), name)) != symbol(name):
                changed[name] = named
        return [updated(x) for _, x in formulas.results]


def derived(
    like: Formulas,
    chain: Iterable[Definition],
    values: Sequence[Expression],
    meaning: Sequence[str] = (),
    *,
    domain: Domain | None = None,
    made_of: Sequence[Formulas] = (),
) -> Formulas:
    """Return the values as a result M, with the words and settings of `like`.

    `domain` and `made_of` are those of `Formulas.changed`.
    """
    if like.rows:
        names = entry_names(DERIVED.kind, like.rows, like.columns)
    elif len(values) > 1:
        names = [defined(DERIVED.kind, k + 1) for k in range(len(values))]
    else:
        names = [defined(DERIVED.kind)]
    subject = replace(
        DERIVED,
        depends_on_pairs=like.subject.depends_on_pairs,
        may_be_barred=like.subject.may_be_barred,
        meaning=tuple(meaning),
    )
    results = zip(names, values, strict=True)
    return like.changed(
        Change.VALUES,
        results,
        chain,
        domain=domain,
        subject=subject,
        derivatives=(),
        made_of=made_of,
    )
