"""An MkDocs hook that turns LaTeX into MathML, so that the manual needs no script or network."""

import html
import re

from latex2mathml.converter import convert

_MATH = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
# A browser would space a minus sign after ( or = as a subtraction.
_UNARY_MINUS = re.compile(r"(&#x000(?:28|3D);</mo>)<mo>(?=&#x02212;)")


def on_page_content(content: str, **_: object) -> str:
    def typeset(found: re.Match[str]) -> str:
        markup = convert(
            html.unescape(found[2]), display="block" if found[1] == "div" else "inline"
        )
        if unknown := re.search(r"\\[A-Za-z]+", markup):
            raise ValueError(f"{unknown[0]} cannot be typeset in {found[2]}")
        return _UNARY_MINUS.sub(r'\1<mo form="prefix">', markup)

    return _MATH.sub(typeset, content)
