"""The ways to make a table's rows outgoing legs in label order."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...errors import ChyError
from ...words.alphabet import Alphabet
from ..options import Options
from ..reaction import (
    Particle,
    crossed,
    in_label_order,
    is_one_sided,
    matched,
    particle,
    point_alphabet,
    process_text,
    refuse_misleading_capitals,
)
from .directions import Direction, directions, stated_sides
from .tables import Entry, GivenTable


@dataclass(frozen=True)
class LabelledRow:
    """A row of a table as a leg of the process."""

    entry: Entry
    is_reversed: bool
    """Whether its momentum changes sign to be outgoing."""
    origin: str
    """What to call it in a message."""
    is_incoming: bool
    """Whether it is known to be an incoming particle."""
    flavour: str = ""


@dataclass(frozen=True)
class Labelling:
    """One way to make all rows of a table legs. Its rows are in label order."""

    alphabet: Alphabet
    rows: list[LabelledRow]
    layout: tuple[str, ...]
    process: str | None
    penalty: tuple[int, ...]
    """Of two readings that fit, the one with less of this is meant."""


Outcomes = Iterator[Labelling | ChyError]


def labellings(table: GivenTable, options: Options, is_record: bool) -> Outcomes:
    """Yield each way to label the rows, or why it fails, the most usual first. `is_record` says
    that they come from named parts, not from a text."""
    count, process = len(table.entries), options.process
    point_alphabet(count, 0)
    names = [particle(x.name) if x.name else None for x in table.entries]
    if process and len(process) != count:
        raise ChyError(f"it has {count} momenta, and the process {len(process)} particles")
    if not process and any(names) and not all(names):
        raise ChyError("only some rows name their particle; name them all, or give --process")
    if any(names):
        return _by_names(table, options, names)
    if process:
        # A record that counts its quark pairs may have the process only as a remark.
        may_be_labelled = is_record and options.pairs is not None
        return _by_process(table, process, may_be_labelled or "label-order" in options.layout)
    return _by_place(table, options, "leg" if is_record else "row")


def _by_names(table: GivenTable, options: Options, names: list[Particle | None]) -> Outcomes:
    """Yield the labellings of rows that name their particles."""
    known, process = stated_sides(table), options.process
    beams = sum(x.incoming for x in process) if process and not is_one_sided(process) else None
    for direction in directions(table, known, beams):
        has_choice = direction.signs != "physical" and not known
        for naming in ("physical-names", "crossed-names") if has_choice else ("physical-names",):
            # With all momenta outgoing, an incoming u may be listed as u~.
            flips = [side == (direction.signs == "outgoing") for side in direction.sides]
            rows = [
                x.conjugate if x and is_crossed and naming == "crossed-names" else x
                for x, is_crossed in zip(names, flips, strict=True)
            ]
            try:
                yield _named(table, options, rows, direction, naming)
            except ChyError as error:
                yield error


def _named(
    table: GivenTable,
    options: Options,
    rows: list[Particle | None],
    direction: Direction,
    naming: str,
) -> Labelling:
    if options.process:
        particles = matched(options.process, rows, direction.sides)
        is_usual = naming == "physical-names" or is_one_sided(options.process)
        is_plain = is_usual and all(x.row == k for k, x in enumerate(particles))
        return _labelled(table, particles, direction, naming, (direction.penalty, not is_plain))
    particles = [replace(x, incoming=direction.sides[k], row=k) for k, x in enumerate(rows) if x]
    refuse_misleading_capitals(particles)
    alphabet, ordered = in_label_order(particles)
    are_our_names = all(re.fullmatch("(?i)(q|qbar|g)[0-9]+", x.name or "") for x in table.entries)
    if are_our_names:
        particles.sort(key=lambda x: int(re.sub("[^0-9]", "", x.name)))
    is_in_order = ordered == particles and (options.pairs or 0) == alphabet.pairs
    is_plain = (direction.signs, naming) == ("outgoing", "crossed-names") and (
        are_our_names or is_in_order
    )
    return _labelled(table, particles, direction, naming, (not is_plain, direction.penalty))


def _by_process(table: GivenTable, process: list[Particle], may_be_labelled: bool) -> Outcomes:
    """Yield the labellings of unnamed rows that follow the process, or its labels."""
    orders = {"process-order": process}
    if may_be_labelled:
        ordered = in_label_order(process)[1]
        orders["label-order"] = [replace(x, row=ordered.index(x)) for x in process]
    for order, particles in orders.items():
        sides = tuple(x.incoming for x in sorted(particles, key=lambda x: x.row))
        try:
            if is_one_sided(process):
                yield from _by_signs(table, particles, order)
                continue
            if stated_sides(table) not in (None, sides):
                raise ChyError("the rows that it calls incoming are not those of the process")
            for x in directions(table, sides, sum(sides)):
                yield _labelled(table, particles, x, order, (x.penalty,))
        except ChyError as error:
            yield error


def _by_signs(table: GivenTable, particles: list[Particle], order: str) -> Outcomes:
    """Yield the labellings for a process with 0 on one side, whose momenta say what comes in."""
    against = "outgoing" if particles[0].incoming else "incoming"
    for x in directions(table, stated_sides(table), None):
        yield _labelled(
            table, crossed(particles, x.sides), x, order, (x.signs == against, x.penalty)
        )


def _by_place(table: GivenTable, options: Options, noun: str) -> Outcomes:
    """Yield the labellings that take the rows to be in label order."""
    alphabet, known = point_alphabet(len(table.entries), options.pairs or 0), stated_sides(table)
    for direction in directions(table, known, None):
        is_physical = direction.signs == "physical"
        if is_physical and alphabet.pairs and "label-order" not in options.layout:
            yield ChyError(
                "its signs are physical, so its rows may not be in label order; say what they are, "
                'as in --process "u u~ > t t~ g", or give --layout label-order'
            )
            continue
        rows = []
        for k, entry in enumerate(table.entries):
            is_incoming = is_physical and direction.sides[k]
            origin = f"{noun} {entry.row} (incoming)" if is_incoming else f"{noun} {entry.row}"
            rows.append(LabelledRow(entry, direction.reverses(k), origin, is_incoming))
        # Nothing tells all outgoing from all incoming here, and outgoing is the convention.
        penalty = (direction.signs != "outgoing", direction.penalty)
        layout = (*table.layout, direction.signs, "label-order")
        yield Labelling(alphabet, rows, layout, None, penalty)


def _labelled(
    table: GivenTable,
    particles: list[Particle],
    direction: Direction,
    choice: str,
    penalty: tuple[int, ...],
) -> Labelling:
    alphabet, ordered = in_label_order(particles)
    rows = []
    for x in ordered:
        entry = table.entries[x.row]
        origin = f"row {entry.row} ({x.origin})"
        rows.append(LabelledRow(entry, direction.reverses(x.row), origin, x.incoming, x.flavour))
    layout = (*table.layout, direction.signs, choice)
    return Labelling(alphabet, rows, layout, process_text(particles), penalty)
