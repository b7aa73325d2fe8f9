"""What every reader of documents gives."""

from typing import NamedTuple


class Paragraph(NamedTuple):
    text: str
    is_heading: bool = False
