"""What a run did to its events: the masses that it took, and how far it moved the momenta."""

from .outcomes import Outcome

# More masses of one flavour than these are given as a range.
_MOST_LISTED = 4


class RunReport:
    """A summary of the events that have a value. Its size does not grow with their number."""

    def __init__(self) -> None:
        self._masses: dict[str, set[float]] = {}
        self._largest_shift: tuple[float, int] | None = None
        """The shift, and the number of its event."""

    def add(self, outcome: Outcome) -> None:
        """Take in one more event."""
        if outcome.masses is None or outcome.shift is None:
            return
        if self._largest_shift is None or outcome.shift > self._largest_shift[0]:
            self._largest_shift = outcome.shift, outcome.number
        for flavour, mass in outcome.masses.items():
            seen = self._masses.setdefault(flavour, set())
            seen.add(mass)
            if len(seen) > _MOST_LISTED + 1:
                seen.remove(sorted(seen)[1])  # The ends of the range are all that is shown.

    def lines(self) -> list[str]:
        """Return the summary, which is empty if no event has a value."""
        if self._largest_shift is None:
            return []
        masses = "; ".join(_masses_text(*item) for item in sorted(self._masses.items()))
        shift, number = self._largest_shift
        where = f", in event {number}" if shift else ""
        return [
            f"masses taken: {masses or 'none, as there is no quark'}",
            f"largest relative shift onto the mass shell: {shift:.3g}{where}",
        ]


def _masses_text(flavour: str, masses: set[float]) -> str:
    texts = [f"{mass:.10g}" for mass in sorted(masses)]
    if len(texts) > _MOST_LISTED:
        return f"{flavour} from {texts[0]} to {texts[-1]}"
    return f"{flavour} = {' or '.join(texts)}"
