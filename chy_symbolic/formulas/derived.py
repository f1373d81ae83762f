"""What a user makes of closed forms: sums, products, residues and series.

Such a result is called M, and a step of it that has no name of its own T_k.
"""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace

from ..errors import ChyError, excerpt
from ..expressions.definitions import Definition, Definitions, needed
from ..expressions.expression import Expression, names_in, symbol
from ..expressions.variables import Role, Variable, defined, entry_names
from ..files import Record
from ..kinematics.notation import involved_invariants
from ..words.alphabet import Alphabet
from .formulas import Formulas, Subject

# Whatever a saved sentence says, it cannot run in LaTeX or end a comment.
_SENTENCE = r"(?!.*(\(\*|\*\)))[A-Za-z0-9 _.,;:+*/()=-]*"
_LONGEST_REPEATED = 4


@dataclass(frozen=True)
class Derived(Subject):
    meaning: tuple[str, ...] = ()
    """Plain sentences that say what M is."""

    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        def typeset(name: re.Match[str]) -> str:
            head, *indices = name[0].split("_")
            return f"${head}_{{{','.join(indices)}}}$"

        notes = [re.sub(r"\w*_\w*", typeset, x) for x in self.meaning]
        return notes + ["Other names are those of the operands."] * bool(heads - {"M", "T"})

    def settings(self) -> dict[str, object]:
        return {
            "version": 2,
            "inverse": None,
            "depends_on_pairs": self.depends_on_pairs,
            "may_be_barred": self.may_be_barred,
            "meaning": self.meaning,
        }

    def restored(self, alphabet: Alphabet, record: Record) -> Subject:
        for sentence in record["meaning"]:
            if not re.fullmatch(_SENTENCE, sentence):
                raise ChyError(f"{excerpt(sentence)} is not a plain sentence")
        rows, columns = map(bool, record["may_be_barred"])
        return replace(
            self,
            depends_on_pairs=bool(record["depends_on_pairs"]),
            may_be_barred=(rows, columns),
            meaning=tuple(record["meaning"]),
        )


DERIVED = Derived("M", "A derived result $M$")
SUBJECTS = (DERIVED,)


class Chain(Definitions):
    """Definitions from several closed forms. Equal ones are shared, and rival names replaced."""

    _count = 1
    _open: frozenset[Variable] = frozenset()
    """The amplitudes that must stay symbols."""

    def step(self, value: Expression, name: Variable | None = None) -> Expression:
        """The value's name: the given one if it is free."""
        if name is None or name in self.chain or name.orders or name.head == DERIVED.kind:
            while defined("T", self._count) in self.chain:
                self._count += 1
            name = defined("T", self._count)
        return self.define(name, value)

    def short(self, value: Expression, name: Variable | None = None) -> Expression:
        """Fit to be written many times."""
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
) -> Formulas:
    """A result with the words and settings of `like`."""
    if like.rows:
        names = entry_names(DERIVED.kind, like.rows, like.columns)
    else:
        names = [defined("M", k + 1) for k in range(len(values))] if values[1:] else [defined("M")]
    definitions = tuple(needed(list(chain), values))
    subject = replace(
        DERIVED,
        depends_on_pairs=like.subject.depends_on_pairs,
        may_be_barred=like.subject.may_be_barred,
        meaning=tuple(meaning),
    )
    result = replace(
        like,
        subject=subject,
        results=tuple(zip(names, values, strict=True)),
        definitions=definitions,
        nested=like.nested and bool(definitions),
        derivatives=(),
        general_sum=False,
        may_cancel=True,
    )
    return remembering(result, like.substituted)


def carried_along(
    substituted: Sequence[Definition], replacements: Mapping[Variable, Expression]
) -> dict[Variable, Expression]:
    """The record of earlier substitutions, after a further one."""
    memory = {}
    for name, value in substituted:
        with suppress(ZeroDivisionError):  # It went to infinity, and the result is finite there.
            memory[name] = value.replace(replacements)
    return memory


def remembering(formulas: Formulas, substituted: Sequence[Definition]) -> Formulas:
    """With those substitutions on record, but for the invariants that are in use again."""
    names = [*formulas.free_names, *names_in(x for _, x in substituted)] if substituted else []
    in_use = involved_invariants(formulas.points, names)
    return replace(formulas, substituted=tuple(x for x in substituted if x[0] not in in_use))
