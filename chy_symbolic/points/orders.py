"""What MadGraph's process lines say beside their particles: which diagrams are meant."""

import operator
import re
from typing import NamedTuple
from warnings import warn

from ..errors import ChyError, excerpt

_ORDER = r"([A-Za-z]\w{0,19})(\^2)? ?(<=|==|=|>(?= ?[0-9]{1,3}(?!\S)))\ ?([0-9]{1,3})(?![\w.])"
_LOOPS = r"\[([^][]{0,40})\]"
_TAG = r"@ ?[0-9]+"
TRAILER = rf"(?: ?(?:{_ORDER}|{_LOOPS}|{_TAG}))*"
"""Matches the orders and the tag after the particles."""
_COMMAND = r"(?i)^\s*(?:generate\s|add\s+process\s|[#c*/ ]*process\s*:)"
_EXCLUDED = r"[/$]+([^/$,]*)"
# For MadGraph, a single = is an upper bound.
_RELATIONS = {"=": operator.le, "<=": operator.le, "==": operator.eq, ">": operator.gt}
# The powers of alpha_s and alpha in the square are those of the couplings in the amplitude.
_SYNONYMS = {"AS": "QCD", "AEW": "QED"}
_STRONG = ("QCD", "WEIGHTED")
# Two electroweak vertices in place of two strong ones add this to the order WEIGHTED.
_ELECTROWEAK_WEIGHT = 2
_ONLY = "only tree diagrams of pure QCD are computed"


class Order(NamedTuple):
    """A condition on the power of one coupling, such as QED=0."""

    text: str
    coupling: str
    is_squared: bool
    relation: str
    bound: int


class ProcessLine(NamedTuple):
    """A process, cut into its particles and its conditions."""

    particles: str
    orders: list[Order]
    excluded: list[str]
    """The particles that may not be exchanged."""


def cut_process_line(text: str) -> ProcessLine:
    """Return the parts of a line such as "generate g g > t t~ QED=0 @1". Refuse one that asks for
    loops, decays or polarisations."""
    line = " ".join(re.sub(_COMMAND, "", text).partition("#")[0].split())
    for kind in re.findall(_LOOPS, line):
        if not re.match("(?i) ?(tree|LOonly) ?=", kind):
            raise ChyError(f"the order [{kind}] asks for loops or real emission, and {_ONLY}")
    line = re.sub(f"{_LOOPS}|{_TAG}", " ", line)
    # The first > is the arrow, even before a PDG code.
    before, arrow, after = line.partition(">")
    orders = [
        Order(x[0], _SYNONYMS.get(x[1].upper(), x[1].upper()), bool(x[2]), x[3], int(x[4]))
        for x in re.finditer(_ORDER, after)
    ]
    after = re.sub(_ORDER, " ", after)
    if re.search(",.*>", after):
        raise ChyError(f"the process has a decay chain, and {_ONLY}; leave the decays out")
    if "{" in line:
        raise ChyError("a polarisation in braces is not read, since helicities are summed")
    excluded = " ".join(re.findall(_EXCLUDED, after)).split()
    return ProcessLine(before + arrow + re.sub(_EXCLUDED, " ", after), orders, excluded)


def require_pure_qcd(orders: list[Order], points: int, pairs: int) -> None:
    """Refuse orders that leave out the QCD trees of a process, or that ask for other diagrams."""
    for order in orders:
        power = 2 if order.is_squared else 1
        ours = power * (points - 2) if order.coupling in _STRONG else 0
        if not _RELATIONS[order.relation](ours, order.bound):
            raise ChyError(
                f"the order {excerpt(order.text)} asks for other diagrams: {_ONLY}, which have "
                f"QCD={points - 2} and QED=0 here"
            )
        most = ours + _ELECTROWEAK_WEIGHT - 1 if order.coupling == "WEIGHTED" else ours
        if order.coupling != "QCD" and (order.bound > most or order.relation == ">"):
            raise ChyError(
                f"the order {excerpt(order.text)} lets in diagrams with other couplings, and "
                f"{_ONLY}; write QED=0"
            )
    # A photon or a Z can be exchanged only between two quark lines.
    if orders and pairs > 1 and all(x.coupling == "QCD" and x.relation != "==" for x in orders):
        warn(f"{orders[0].text} sets no bound on QED, and QED=0 is taken", stacklevel=2)
