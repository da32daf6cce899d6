"""Numbers as people write them: with decimal commas, separated thousands or currency signs."""

import re
from typing import NamedTuple

import pandas as pd

WITH_POINT = r"[-+]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?"  # 1,234.5
WITH_COMMA = r"[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?"  # 1.234,5
SPACE_BETWEEN_THOUSANDS = r"(?<=\d)[\s'’](?=\d{3})"
CURRENCY = r"^[$€£¥]\s*|\s*[$€£¥円]$"


def in_plain_spelling(text: "pd.Series[str]", has_decimal_commas: bool) -> "pd.Series[str]":
    """Each cell as Python writes a number, or "?" if it is none. One column has one spelling."""
    unusual = r"[^-+0-9eE\n]" if has_decimal_commas else r"[^-+0-9eE\n.]"
    if not re.search(unusual, "\n".join(text)):
        return text
    text = text.str.normalize("NFKC").str.replace("−", "-")
    text = text.str.replace(f"{SPACE_BETWEEN_THOUSANDS}|{CURRENCY}", "", regex=True)

    suits_point = text.str.fullmatch(WITH_POINT)
    suits_comma = text.str.fullmatch(WITH_COMMA)
    lead_of_comma = suits_comma.sum() - suits_point.sum()
    # Cells such as 1,234 suit both spellings. Then the rest of the file decides.
    if lead_of_comma > 0 or (lead_of_comma == 0 and has_decimal_commas):
        return text.where(suits_comma, "?").str.replace(".", "").str.replace(",", ".")
    return text.where(suits_point, "?").str.replace(",", "")


class Ambiguity(NamedTuple):
    """A cell such as 1,234, and how its mark is read."""

    cell: str
    mark: str
    meaning: str


def ambiguous_numeral(
    cells: list[str], has_decimal_commas: bool, has_semicolons: bool
) -> Ambiguity | None:
    """A cell whose mark could be decimal or between thousands, if no other cell settles that."""
    # Those who put semicolons between cells often put points between thousands.
    mark = "." if has_decimal_commas or has_semicolons else ","
    is_read_as_decimal = has_semicolons and not has_decimal_commas
    marked = [cell for cell in cells if re.search("[.,]", cell)]
    could_be_either = re.compile(rf"\D?[1-9]\d{{0,2}}[{mark}]\d{{3}}")
    if not marked or not all(could_be_either.fullmatch(cell) for cell in marked):
        return None
    if is_read_as_decimal:
        return Ambiguity(marked[0], mark, "a decimal point")
    if any(len(cell) == 3 for cell in cells):  # 950 beside 1,020 shows that those are thousands
        return None
    return Ambiguity(marked[0], mark, "thousands")
