"""Titles and notes, which are written in simple LaTeX, as plain text."""

import re

# How plain text writes each piece of notation. An earlier entry is put in first.
_NOTATION = {
    # Whole formulas that introduce a name
    r"$\langle ij \rangle$": "a_i_j = <ij>",
    "$[ij]$": "b_i_j = [ij]",
    r"$\mathrm{Tr}(T^{a_1} T^{a_2})$": "Tr_1_2",
    r"$(T^{a_3} T^{a_4})_{i_1 j_6}$": "T_1_3_4_6",
    r"$\delta_{i_1 j_6}$": "delta_1_6",
    # Names
    r"\langle a|i{+}j|b]": "ab_a_ij_b",
    r"\bar{v}": "vbar",
    r"\tilde{A}": "Aext",
    r"\tilde{F}": "Finv",
    "(FF^T)": "FFT",
    "A'(v)": "Asecond_v",
    "(AQ)": "AQ",
    "(KK)": "KK",
    "(SG)": "SG",
    "(SA)": "SA",
    "(cA)": "cA",
    # Signs
    r"\langle ": "<",
    r" \rangle": ">",
    r"^\flat": "'",
    r" \cdot ": ".",
    r"\infty": "infinity",
    r"\mathrm": "",
}


def without_latex(caption: str) -> str:
    """Return a title or note in plain text, with the names that the formulas have there."""
    text = re.sub(r"\\hat\{(\w)\}", r"\1-hat", caption)
    for typeset, plain in _NOTATION.items():
        text = text.replace(typeset, plain)
    text = re.sub(r"_\{[\w,]+\}", lambda indices: indices[0].replace(",", "_"), text)
    return re.sub(r"[${}\\]", "", text)
