"""The site's picture files."""

import io

from PIL import Image

COLOURS = 48


class Pictures:
    """Collects the pictures of one lesson, under their paths in the site."""

    def __init__(self, lesson_name: str) -> None:
        self.folder = f"pictures/{lesson_name}"
        self.files: dict[str, bytes] = {}
        self._figures = 0

    def next_figure(self) -> str:
        """The start of the path for the pictures of one more figure or widget."""
        self._figures += 1
        return f"{self.folder}/{self._figures}"

    def size_of(self, path: str) -> tuple[int, int]:
        """A picture's width and height, in pixels."""
        return Image.open(io.BytesIO(self.files[path])).size


def as_webp(png: bytes) -> bytes:
    """A plot has few colours, so a palette shrinks it several times, with no visible change."""
    picture = Image.open(io.BytesIO(png))
    reduced = picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    buffer = io.BytesIO()
    reduced.save(buffer, "webp", lossless=True)
    return buffer.getvalue()
