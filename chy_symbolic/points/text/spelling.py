"""One spelling for what LaTeX, Fortran, C, Mathematica, Python and spreadsheets write in many.

Each rule changes how something is written, never its value. What no rule knows stays, and is then
refused as no number. Repeats are possessive or bounded, so that the time is linear in the text.
"""

import re
import unicodedata
from collections.abc import Callable

from ...errors import ChyError, excerpt

DECIMAL = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?+"
REAL = rf"{DECIMAL}(?:/{DECIMAL})?+"
ROW_END = "\v"
"""LaTeX's, which ends a row and not a line."""

MOST_TOKENS = 50_000
TOO_MUCH = "it holds far more than one point; give the momenta of one event"

_START = r"(?<![\w.])"
_SIGNED = rf"""['"]?+([+-]?{REAL})['"]?+"""
_PAIR = rf"[(\[] ?(?:real ?= ?)?{_SIGNED} ?, ?(?:imag ?= ?)?{_SIGNED}(?: ?,[\w =]{{1,20}})? ?[)\]]"
_MODULE = r"(?:\w{1,10}(?:\.|::))?"


def _data_statement(found: re.Match[str]) -> str:
    """Return Fortran's data statement as an assignment. An implied loop, as in p(i,1), runs over
    the components."""
    return re.sub(r"(?<=[(,]) ?[a-zA-Z]\w*", ":", found[1]) + f" = ({found[2]})"


Rules = list[tuple[str, str | Callable[[re.Match[str]], str]]]

_BEFORE_COMMENTS: Rules = [
    ("[\ufeff\u200b]", ""),
    ("[\u2010-\u2014\u2212]", "-"),
    ("[\u0304\u0305]", "~"),
    ("[\u00d7\u00b7\u22c5]", "*"),
    ("[\u2018\u2019\u201c\u201d]", '"'),
    (r"\u2192|\\\[Rule\]", "->"),
    (r"\u03bb\u0303", "lambdatilde"),
    (r"\u03bb|\\\[Lambda\]", "lambda"),
    (r"(?<!\\)\\\n(?=\S)", ""),  # Mathematica breaks a long number so.
    (r"[^\S\n]++", " "),
    (r"(?i)\banti[- ](?=[a-z])", "anti"),
    (r"(?<=[0-9])//(?=[0-9])", "/"),  # Julia's rationals.
    (r"#define (\w++)", r"\1 ="),
]
_COMMENT = re.compile(
    r"/\*(.*?)(?:\*/|\Z)|\(\*(?![,)])(.*?)(?:\*\)|\Z)|(?:(?<!\\)[#!%]|//)([^\n]*)", re.DOTALL
)
_GROUP = r"\{(?:[^{}]|\{[^{}]{0,200}+\}){0,400}+\}"
_LATEX: Rules = [
    # Rows and matrices.
    (r"\\\\(?:\[[^\]]{0,20}\])?|\\(?:cr|tabularnewline)\b", ROW_END),
    (r"\\begin\{[pb]?matrix\}", "("),
    (r"\\end\{[pb]?matrix\}", ")"),
    # Layout, which prints nothing.
    (rf"\\begin\{{(?:tabular|array|longtable|alignat)\*?\}}(?:\[\w\])?{_GROUP}", ""),
    (
        r"\\(?:begin|end|label|tag|caption|[hv]?phantom|[hv]space|cline|cmidrule(?:\(\w+\))?)"
        rf"\*?{_GROUP}|\\multicolumn{_GROUP}{_GROUP}|\$|\\[()\[\]!]|\\(?:left|right|[bB]igg?)[lr.]?"
        r"(?![a-z])",
        "",
    ),
    # Grouped digits, names and signs.
    (r"(?<=[0-9])\\,(?=[0-9])", ""),
    (r"\\(?:bar|overline) ?\{? ?([udscbtq])\b\}?", r"\1bar"),
    (r"\\(?:tilde|widetilde|bar) ?(?:\{\\lambda\}|\\lambda)", " lambdatilde"),
    (r"\\(lambda)", r" \1"),
    (r"\\[dt]?frac\{([^{}]{1,200})\}\{([^{}]{1,200})\}", r"(\1)/(\2)"),
    (r"\\(?:times|cdot)(?![a-z])", "*"),
    (r"\\(?:to|rightarrow)(?![a-z])|\\(?:approx|simeq|equiv)(?![a-z])", "="),
    (r"\^\{?\\(?:mu|nu|alpha)\}?|_\{?\\(?:mu|nu)\}?", ""),
    # Fonts and spaces.
    (r"\\(?:math[a-z]{2,3}|text[a-z]{0,2}|mbox|hat|num|bm)\{([^{}]{0,200})\}|\{([,.-])\}", r"\1\2"),
    (r"\\[,;: ]|(?<![A-Za-z])~|~(?=[0-9\\-])|\\(?:q?quad|hline|\w{3,6}rule|nonumber|notag)", " "),
    (r"\\(?:rm|bf|hat|displaystyle)(?![a-z]) ?|\\(?=[{}_])", ""),
    (r"(?<!-)--(?=[0-9.])", "-"),
    (r" {2,}+", " "),
]
_NUMBERS: Rules = [
    # Units, dates, and the punctuation of a sentence or a list.
    (r"(?i)[*/]? ?(?<![a-z])(?:in )?\\?[kmgt]ev(?:/c)?(?:\^\{?-?[0-9]\}?|2)?(?!\w)", " "),
    (r"\b[0-9]{4}-[0-9]{2}-[0-9]{2}|\b[0-9]{1,2}:[0-9]{2}:[0-9]{2}\b|&(?==)|(?<==)&", " "),
    (r"(\.[0-9]++)\.++(?![0-9])|(?<![\w.])\.++(?![\w.])|\band\b", r"\1"),
    (r"(?<![=-])(?:= ?|-> ?)\n ?", "= "),
    (r"(?m)^ ?- ", ""),
    (r"(?<=[=>])( ?-) (?=\()", r"\1"),
    # Fortran's arrays, C++ templates and NumPy's remarks.
    (r"(?i)\bdata ?\((\w++\([\w, ]{3,20}\)), ?\w++ ?= ?[01], ?[34]\)", r"data \1"),
    (r"(?i)\bdata (\w++(?:\([^/]{0,40}\))?) ?/([^/]*+)/", _data_statement),
    (r"\(/|/\)", lambda found: found[0].strip("/")),
    (r"(?<=\w)<[\w:, <]{1,60}+>[\w, >]{0,20}>|(?<=\w)<[\w:, ]{1,60}+>", ""),
    (r"(?:shape ?= ?|\.reshape\(?)\([0-9, -]{3,12}\)|dtype ?= ?[\w.']++", ""),
    # Precision marks, exponents and kinds.
    (r"(?<=[0-9.])``?[0-9.]*+", ""),
    (r"(?<=[0-9.])(?:\*\^|[dDqQ](?=[+-]?[0-9]))", "e"),
    (rf"{_START}({DECIMAL})(?:_[a-zA-Z]\w*+|_(?:4|8|16)|[fFlLqQ])\b", r"\1"),
    (
        rf"{_START}(?:(?<!/)([0-9.]++) ?\*? ?)??10 ?(?:\^|\*\*) ?(?:[{{(] ?([+-]?[0-9]+) ?[}})]"
        r"|([+-]?[0-9]+))",
        lambda found: f"{found[1] or 1}e{found[2] or found[3]}",
    ),
    # Indices.
    (r"\b([pkqm]\w{0,9})\^(?:\{([0-4xyz])\}|([0-4xyz]))", r"\1_\2\3"),
    (r"_\{([\w, ~]{1,40})\}", lambda found: "_" + re.sub("[, ]+", "_", found[1].strip())),
    (r"\bSubscript\[(\w++), ?", r"\1["),
    # Functions that only make a number.
    (r"\b(?:SetPrecision|N)\[([^\[\],]++)(?:, ?[0-9]++)? ?\]", r"\1"),
    (rf"\b{_MODULE}(?:mpf|float[0-9]*|int[0-9]+|Decimal|[dq]d_real)\({_SIGNED}\)", r"\1"),
    (rf"\b{_MODULE}(?:Fraction|Rational|fmpq){_PAIR}", r"\1/\2"),
    (rf"\b{_MODULE}(?i:mpc|d?cmplx|complex|GaussianRational){_PAIR}", r"(\1+\2j)"),
    (rf"\b{_MODULE}complex[0-9]++(?=\()", ""),
    # Fractions, as in (-7)/3.
    (r"\+ ?-(?=[0-9.])", "-"),
    (rf"{_START}\( ?(-?{DECIMAL}(?: ?\*? ?I)?) ?\)(?= ?/)", r"\1"),
    (rf"(?<=/)\( ?({DECIMAL}) ?\)(?![\w.])", r"\1"),
    (r"(?<=[0-9.]) / ?(?=[0-9])", "/"),
    # The imaginary unit, and then spaces around signs.
    (rf"{_START}(?:({DECIMAL}) ?\*? ?)?I ?/ ?({DECIMAL})", lambda x: f"{x[1] or 1}/{x[2]}j"),
    (rf"{_START}[Ii] ?\* ?({REAL})", r"\1j"),
    (rf"{_START}({REAL})(?: ?\*? ?(?:im|[Ii])| ?\* ?j|J)(?![\w(\[=])", r"\1j"),
    (r"(?:^|(?<=[-+=>,{(\[]))( ?)I(?![\w(\[])", r"\g<1>1j"),
    (rf"{_START}({REAL}) ?([+-]) ({REAL}j)", r"\1\2\3"),
    (rf"(?<![-+A-Za-z])([+-]) (?={REAL})", r"\1"),
]
_PADDED_COMPLEX = rf"{_START}({REAL}) ([+-]{REAL}j)"
# Spreadsheet errors and a modulus would pass for comments, and accountants' negatives for brackets.
_MISLEADING = re.compile(
    r"#(DIV/0|N/A|VALUE|REF|NUM|NAME|NULL)\b|(?<=[,;\t])\([0-9.]++\)(?=[,;\t]|$)"
    r"|(?<![0-9.])[0-9]++ ?% ?[0-9]{2,}+(?= ?(?:$|[],;)}0-9]))",
    re.MULTILINE,
)


def not_a_number(line: int, cell: str, row_noun: str = "line") -> ChyError:
    """Return the refusal of a cell that should be a number."""
    return ChyError(
        f"{row_noun} {line}: {excerpt(cell)} is not a number; write it as in -1234.5 or -1.2345E+03"
    )


def without_comments(text: str) -> tuple[str, dict[int, str]]:
    """Return the text in one spelling and without its comments, and the comment on each line."""
    if len(re.findall("[0-9]++", text)) > MOST_TOKENS:
        raise ChyError(TOO_MUCH)
    if found := _MISLEADING.search(text):
        raise not_a_number(text.count("\n", 0, found.start()) + 1, found[0])
    # Normalising would run a power into the digits before it.
    text = re.sub("[\u2070\u00b9\u00b2\u00b3\u2074-\u207b]++", r"^{\g<0>}", text)
    if re.search(r"(?i)[0-9.]d[+-]?[0-9]", text):
        # Fortran in fixed form marks a comment in column 1, and a continuation in column 6.
        text = re.sub(r"(?m)^[cC*](?= |$)(?![ =:]*+[-+0-9(])", "!", text)
        text = re.sub(r"(?<=[,/(])\n {5}(?:[$+*>]|[1-9](?= ))", "\n ", text)
    text = _applied(_BEFORE_COMMENTS, unicodedata.normalize("NFKD", text))
    comments: dict[int, str] = {}
    parts, line, end = [], 1, 0
    for found in _COMMENT.finditer(text):
        line += text.count("\n", end, found.start())
        comments[line] = "".join(filter(None, found.groups()))
        parts += [text[end : found.start()], " ", "\n" * found[0].count("\n")]
        line, end = line + found[0].count("\n"), found.end()
    text = "".join([*parts, text[end:]])
    if re.search(r"\\[a-z\\]|\$", text):
        text = _applied(_LATEX, text)
    lines = enumerate(re.sub(" {2,}+", " ", text).split("\n"), 1)
    return plain_numbers("\n".join(_with_decimal_points(*x) for x in lines)), comments


def plain_numbers(text: str) -> str:
    """Return the text with every number written as 1.5e2, 3/4 or 1-2j."""
    text = _applied(_NUMBERS, text)
    # NumPy pads between the two parts. In a table, such a gap parts two cells.
    if len(re.findall(rf"{_START}{REAL} ?[+-]{REAL}j", text)) == len(
        re.findall(rf"(?:{_START}|(?<=[+-])){REAL}j", text)
    ) and ("," in text or "[" in text or "(" in text or "\n" not in text):
        text = re.sub(_PADDED_COMPLEX, r"\1\2", text)
    return text


def with_complex_pairs(text: str) -> str:
    """Return the text with each (re,im) of Fortran and C++ written as one complex number."""
    return re.sub(
        rf"(?<![\w\])])\( ?([+-]?{REAL}) ?, ?\+?(-?{REAL}) ?\)",
        lambda found: f"({found[1]}{'' if found[2][0] == '-' else '+'}{found[2]}j)",
        text,
    )


def _with_decimal_points(place: int, line: str) -> str:
    """Return the line with points for decimal commas. A comma is a decimal mark if something else
    parts the numbers."""
    if "," not in line:
        return line
    line = re.sub(r'"([+-]?[0-9]*+),([0-9]++(?:[eEdD][+-]?[0-9]++)?)"', r'"\1.\2"', line)
    cells = re.findall(r"[^\s;|&()\[\]{}]+" if ";" in line else r"[^\s|&]+", line)
    if len(cells) < 4 or any(cell[0] == "," or cell[-1] == "," for cell in cells):
        return line
    for cell in cells:
        if re.fullmatch(r"[+-]?[0-9]{1,3}(?:(?:,[0-9]{3})++\.|(?:\.[0-9]{3})++,)[0-9]++", cell):
            raise not_a_number(place, cell)
    if sum(bool(re.fullmatch(r"[+-]?[0-9]++[,.]?[0-9eEdD+-]*+", x)) for x in cells) < 4:
        return line
    return re.sub(r"(?<![\w.,])([0-9]++),(?=[0-9]++(?![.,]))", r"\1.", line)


def _applied(rules: Rules, text: str) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text)
    return text
