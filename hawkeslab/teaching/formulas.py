"""Markdown as HTML whose formulas are pictures, so that a page needs no script, font or network."""

import re
from functools import cache
from html import escape
from urllib.parse import quote

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from ziamath.zmath import Latex

EM = 15  # formulas are drawn at size 16, and look best a little larger than the text
# A browser may break the line after any picture, even before a comma.
PUNCTUATED = re.compile(r'\(?<img class="math"[^>]*>[,.;:?)]+|\(<img class="math"[^>]*>')


def as_html(markdown: str) -> str:
    """Jupyter's dialect of Markdown, with its code coloured and its formulas drawn."""
    html = MarkdownWithMath(renderer=_Renderer(escape=False)).render(markdown)
    return PUNCTUATED.sub(r'<span class="together">\g<0></span>', html)


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return _drawn(body, inline=True)

    def block_math(self, body: str) -> str:
        # On a phone, formulas that stand side by side can go one below the other.
        parts = [part for part in body.split(r"\qquad") if part.strip()]
        if re.search(r"\\(begin|left)\b", body) or any(x.count("{") != x.count("}") for x in parts):
            parts = [body]
        drawn = "".join(f"<span>{_drawn(part, inline=False)}</span>" for part in parts)
        return f'<span class="formula">{drawn}</span>'


@cache
def _drawn(latex: str, inline: bool) -> str:
    latex = " ".join(latex.split())
    try:
        spaced = latex.replace(r"\det ", r"\det\, ")  # ziamath leaves no gap there
        svg = Latex(spaced, size=16, inline=inline).svg()
    except Exception as error:  # its errors have no common class
        raise ValueError(f"The formula ${latex}$ cannot be drawn. Check its LaTeX.") from error
    _, top, width, height = (float(x) / EM for x in re.findall('viewBox="(.*?)"', svg)[0].split())
    place = f"--width:{width:.2f}em;vertical-align:{-top - height:.2f}em"  # the baseline is y = 0
    source = "data:image/svg+xml," + quote(svg.replace('"', "'"), safe=" '=/:")
    return f'<img class="math" alt="{escape(latex)}" style="{place}" src="{source}">'
