"""The HTML of a picture with its description."""

from html import escape

from .pictures import Pictures

# Only a narrow screen shows this. The style sheet does the rest, so it needs no script.
ENLARGE = '<label class="enlarge"><input type="checkbox"> Enlarge the picture</label>'


def image(path: str, description: str, pictures: Pictures) -> str:
    """A picture that loads when the reader comes near it. Its size keeps its place until then."""
    width, height = pictures.size_of(path)
    size = f'width="{width}" height="{height}"'
    tag = f'<img loading="lazy" alt="{escape(description)}" {size} src="{path}">'
    return f'<div class="picture"><div>{tag}</div>{ENLARGE}</div>'


def figure(
    path: str, description: str, pictures: Pictures, *, title: str = "", text: str = ""
) -> str:
    """A picture, with a caption of a bold `title` and some `text` if they are given."""
    caption = ""
    if title or text:
        caption = f"<figcaption><b>{escape(title)}</b>{escape(text)}</figcaption>"
    return f"<figure>{image(path, description, pictures)}{caption}</figure>"
