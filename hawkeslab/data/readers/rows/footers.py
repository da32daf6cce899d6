"""Hand a long text to pandas, but without the remarks below its table."""

import io
from collections.abc import Callable
from typing import IO

# All three count characters.
BLOCK = 2**18
HELD_BACK = 2**13
MOST_WITHOUT_A_ROW = 2**27


class WithoutFooter(io.TextIOBase):
    """A text whose last lines are held back until `trim` has seen them.

    It also stops a parser that reads on and on without giving rows, as after an open quote.
    """

    def __init__(self, text: IO[str], trim: Callable[[list[str]], list[str]]) -> None:
        self.text = text
        self.trim = trim
        self.held = ""
        self.read_since_a_row = 0

    def note_progress(self) -> None:
        """The parser has given some rows."""
        self.read_since_a_row = 0

    def read(self, size: int | None = -1) -> str:
        while block := self.text.read(BLOCK):
            self.read_since_a_row += len(block)
            if self.read_since_a_row > MOST_WITHOUT_A_ROW:
                raise OverflowError
            block = self.held + block.replace("\0", "\ufffd")  # pandas would end the cell there
            cut = block.rfind("\n", 0, max(len(block) - HELD_BACK, 0)) + 1
            self.held = block[cut:]
            if cut:
                return block[:cut]
        last_lines = list(io.StringIO(self.held))
        self.held = ""
        return "".join(self.trim(last_lines))
