"""An MkDocs hook that turns LaTeX into MathML, so that the manual needs no script or network."""

import html
import re

from latex2mathml.converter import convert

_MATH = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
# The converter lets a command or an alignment that it does not know through as text.
_LEFT_OVER = re.compile(r"\\[A-Za-z]+|&(?=<)")
# A browser would space a minus sign after ( or = as a subtraction.
_UNARY_MINUS = re.compile(r"(&#x000(?:28|3D);</mo>)<mo>(?=&#x02212;)")
# It would also space the bars of a sandwich as relations.
_BAR = re.compile(r"(?=>&#x0007C;</mo>)")


def on_page_content(content: str, **_: object) -> str:
    return _MATH.sub(_typeset, content)


def _typeset(found: re.Match[str]) -> str:
    tag, latex = found[1], html.unescape(found[2])
    # The converter knows GitHub's aligned only as align*.
    latex = latex.replace("{aligned}", "{align*}")
    markup = convert(latex, display="block" if tag == "div" else "inline")
    if unknown := _LEFT_OVER.search(markup):
        raise ValueError(f"{unknown[0]} cannot be typeset in {latex}")
    markup = _UNARY_MINUS.sub(r'\1<mo form="prefix">', markup)
    markup = _BAR.sub(' lspace="0" rspace="0"', markup)
    # The theme lets a wide formula scroll inside an element of this class.
    return f'<{tag} class="arithmatex">{markup}</{tag}>'
