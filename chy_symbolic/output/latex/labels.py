"""Labels of equations, which differ between any two exports that differ."""

import re

from ...formulas.formulas import Formulas

# No other LaTeX of ours holds this character. It stands for the stem until the text is complete.
_STEM = "\0"
_CHECKSUM_DIGITS = 6


def label(name: str = "") -> str:
    """Return the label of the statement with that name, or with none that of the whole result."""
    suffix = ":" + name.replace("_", "-") if name else ""
    return rf"\label{{{_STEM}{suffix}}}"


def statement_label(formulas: Formulas, name: str) -> str:
    """Return the label of a statement. The only result has that of the whole."""
    is_whole = len(formulas.results) == 1 and name == formulas.results[0][0]
    return label("" if is_whole else name)


def with_stem(text: str, formulas: Formulas, stem: str | None) -> str:
    """Return the text with its labels completed by the user's stem, or else by one of its own."""
    from hashlib import sha256

    if stem is None:
        kind = re.sub("[^A-Za-z-]", "", formulas.subject.kind)
        checksum = sha256(text.encode()).hexdigest()[:_CHECKSUM_DIGITS]
        stem = f"eq:{kind}{formulas.points}-{checksum}"
    return text.replace(_STEM, stem)
