"""The values of typeset formulas, as a physicist would read them from the page."""

import re
from fractions import Fraction

_LAYOUT = (
    r"\\(allowbreak|displaybreak\[0\]|displaystyle|hfill|quad(\{\})?|pmod\{\d+\}|!)"
    r"|\\\\\[5pt\]|[&\s]"
)
_SPINOR = r"(r_\{\d\}|\d(?:\^\{\\flat\})?)"
_BRACKET = rf"(\\langle|\[){_SPINOR}((?:\|[\d{{}}+]+)*)\|?{_SPINOR}(?:\\rangle|\])"
# Each other free name, and the head that it has in text. Its indices follow in the same order.
_FREE_NAMES = {
    r"\(p_\{(\d)\}\\cdotp_\{(\d)\}\)": "pp",
    # With no brackets, a product must be all of its term but for a number.
    r"(?<![^-+({0-9,=])p_\{(\d)\}\\cdotp_\{(\d)\}(?=[-+)}]|$)": "pp",
    r"\(e_\{(\d)\}\\cdotp_\{(\d)\}\)": "ep",
    r"\(e_\{(\d)\}\\cdote_\{(\d)\}\)": "ee",
    r"\\delta_\{i_\{(\d)\}j_\{(\d)\}\}": "delta",
    r"A\((\d+)\)": "A",
    r"m_\{(\w)\}": "m",
    r"z_\{(\d)\}": "z",
    r"\\tau": "\u03c4",
    r"\\lambda": "lambda",
    "i": "I",
    **{letter: letter for letter in "xytN"},
}
# The paper's symbols, in the plain notation.
_PAPER = {
    r"\\hat\{s\}": "s",
    r"(A'?)_\{\d\}\(": r"\1(",
    r"\\varepsilon_": "e_",
    r"z_\{(\d)(\d)\}": r"(z_{\1}-z_{\2})",
}
_ARRAY = r"\{\\left\(\\begin\{array\}\S+\s(.*?)\\end\{array\}\\right\)\}"
_SHORT_NAME = r"([fgaq]|\\kappa|\\mu|\\sigma)'*_\{\d+\}="


def latex_values(source, point):
    """Return the left side and the value of each statement, in any of the three formats."""
    known = {}
    for statement in _statements(source):
        name, text = statement.split("=")
        if name != "t":  # That line says what the variable of an elimination stands for.
            known[name] = _Reader(text, point, known).total()
    return known


def matrix_values(source, point):
    """Return each entry that a typeset matrix shows, by the words beside it and above it."""
    arrays = re.findall(_ARRAY, source, re.DOTALL)
    statements = _statements(re.sub(_ARRAY, "@", source, flags=re.DOTALL))
    factors = [x.split("=")[1].removesuffix("@") or "1" for x in statements if "@" in x]
    known, found = {}, {}
    # The short names of entries come first on the page, and use the definitions that follow.
    for statement in sorted(statements, key=lambda x: bool(re.match(_SHORT_NAME, x))):
        if "@" not in statement:
            name, text = statement.split("=")
            known[name] = _Reader(text, point, known).total()
    for factor, array in zip(factors, arrays, strict=True):
        array = re.sub(r"\\scriptstyle|\\hline|\\rule\{0pt\}\{.*?\}|\[4pt\]", "", array)
        (_, *columns), *rows = ([*map(_plain, x.split("&"))] for x in array.split(r"\\"))
        for row, *cells in rows:
            for column, cell in zip(columns, cells, strict=True):
                assert (row, column) not in found
                found[row, column] = _Reader(f"{factor}({cell})", point, known).total()
    return found


def _statements(source):
    paragraphs = re.findall(r"\$\\displaystyle(.*?)\$%", source, re.DOTALL)
    aligns = re.findall(r"\\begin\{align\}(.*?)\\end\{align\}", source, re.DOTALL)
    if paragraphs or aligns or r"\textbf" in source:
        source = r"\\".join(paragraphs + aligns)
    text = re.sub(r"\\substack\{(.*)\}", r"\1", source, flags=re.DOTALL)
    text = re.sub(r"[,.]? \\label\{.*?\}|&\\text\{.*", "", text)
    text = re.sub(r"(?<!\\),( \\quad| \\nonumber)", r"\\\\", text)
    statements = _plain(text).replace(r"\nonumber\\", "").split(r"\\")
    return [x for x in statements if x]


def _plain(text):
    """Return the mathematics without its layout, and with one kind of brackets."""
    for pattern, replacement in _PAPER.items():
        text = re.sub(pattern, replacement, text)
    text = re.sub(_LAYOUT, "", text).replace(r"\big/", "/")
    return re.sub(r"\\bigg?l?[(\[]", "(", re.sub(r"\\bigg?r?[)\]]", ")", text))


class _Reader:
    def __init__(self, text, point, known):
        self.text, self.place, self.point, self.known = text, 0, point, known

    def take(self, pattern):
        if found := re.compile(pattern).match(self.text, self.place):
            self.place = found.end()
        return found

    def total(self):
        value = 0
        while not self.take(r"[)}]|$"):
            term = -1 if self.take("[-+]?")[0] == "-" else 1
            while not self.take(r"(?=[-+)}]|$)"):
                is_divisor = self.take(r"(\\,|\\times)*(/?)")[2]
                factor = self.atom()
                if exponent := self.take(r"\^\{(-?\d+)\}"):
                    factor = factor ** int(exponent[1])
                term = term / factor if is_divisor else term * factor
            value = value + term
        return Fraction(value) if isinstance(value, int) else value

    def atom(self):
        names = [name for name in self.known if self.text.startswith(name, self.place)]
        if names:
            self.place += len(name := max(names, key=len))
            return self.known[name]
        if found := self.take(r"s_\{(\d+)\}"):
            return self.point["_".join("s" + found[1])]
        if found := self.take(_BRACKET):
            first, last = (re.sub(r"[_{}^]|\\flat", "", x) for x in (found[2], found[4]))
            sums = [re.findall(r"\d", x) for x in found[3].split("|")[1:]]
            return self.point.sandwich("b" if found[1] == "[" else "a", first, sums, last)
        if found := self.take(r"\(T\^\{a_\{(\d)\}\}\)_\{i_\{(\d)\}j_\{(\d)\}\}"):
            return self.point[f"T_{found[2]}_{found[1]}_{found[3]}"]
        for pattern, head in _FREE_NAMES.items():
            if found := self.take(pattern):
                return self.point["_".join([head, *found.groups()])]
        if found := self.take(r"\d+"):
            return Fraction(found[0])
        if self.take(r"\\frac"):
            return self.atom() / self.atom()
        assert self.take("[({]"), f"cannot read {self.text[self.place :][:60]}"
        return self.total()
