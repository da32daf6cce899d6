"""Turn a lesson's Markdown into HTML. Each formula becomes a picture, so no script is needed."""

import re
from functools import cache
from html import escape
from urllib.parse import quote

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from ziamath.zmath import Latex

# A formula is drawn at FONT_SIZE, and the page counts EM of those units as the size of its text.
# So formulas come out a little larger than the text, which looks best.
FONT_SIZE = 16
EM = 15
# A browser may break a line after any picture, even before a comma. This pattern finds a formula
# together with the punctuation that must stay on its line.
PUNCTUATED = re.compile(r'\(?<img class="math"[^>]*>[,.;:?)]+|\(<img class="math"[^>]*>')
LESSON_LINK = re.compile(r'(href="\d\d_\w+)\.ipynb')


def as_html(markdown: str) -> str:
    """Render Jupyter's dialect of Markdown, with its code coloured and its formulas drawn."""
    html = MarkdownWithMath(renderer=_Renderer(escape=False)).render(markdown)
    html = LESSON_LINK.sub(r"\1.html", html)
    return PUNCTUATED.sub(r'<span class="together">\g<0></span>', html)


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return _formula_image(body, inline=True)

    def block_math(self, body: str) -> str:
        images = [_formula_image(part, inline=False) for part in _split_side_by_side(body)]
        spans = "".join(f"<span>{image}</span>" for image in images)
        return f'<span class="formula">{spans}</span>'


def _split_side_by_side(latex: str) -> list[str]:
    """Separate formulas that stand side by side, so that a phone can put one below the other."""
    parts = [part for part in latex.split(r"\qquad") if part.strip()]
    has_environment = re.search(r"\\(begin|left)\b", latex)
    splits_braces = any(part.count("{") != part.count("}") for part in parts)
    if has_environment or splits_braces:
        return [latex]
    return parts


@cache
def _formula_image(source: str, inline: bool) -> str:
    latex = " ".join(source.split())
    svg = _svg(latex, inline)
    view_box = re.findall('viewBox="(.*?)"', svg)[0]
    _, top, width, height = (float(number) / EM for number in view_box.split())
    style = f"--width:{width:.2f}em;vertical-align:{-top - height:.2f}em"  # the baseline is y = 0
    data = quote(svg.replace('"', "'"), safe=" '=/:")
    address = f"data:image/svg+xml,{data}"
    return f'<img class="math" alt="{escape(latex)}" style="{style}" src="{address}">'


def _svg(latex: str, inline: bool) -> str:
    spaced = latex.replace(r"\det ", r"\det\, ")  # ziamath leaves no gap there
    try:
        return Latex(spaced, size=FONT_SIZE, inline=inline).svg()
    except Exception as error:  # ziamath's errors have no common class
        raise ValueError(f"The formula ${latex}$ cannot be drawn. Check its LaTeX.") from error
