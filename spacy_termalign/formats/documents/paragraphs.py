"""What every reader of documents gives."""

import re
from typing import NamedTuple

from ..text.decoding import clean

# Readers put these around raised text. They are no characters, so no document has them.
RAISED, LOWERED = "\ufdd0", "\ufdd1"
# A raised number after a word or a mark points to a note. After a unit, as in m2, it is a power.
_NOTE_MARK = re.compile(rf"(?:(?<=[^\W\d]{{3}})|(?<=[.,;:!?)]))\s*{RAISED}[\d\s,*†\[\]]*{LOWERED}")


class Paragraph(NamedTuple):
    """line: Where it starts in its file, from 1, if that format has lines."""

    text: str
    is_heading: bool = False
    line: int | None = None


def running_text(pieces: list[str]) -> str:
    return clean(re.sub(f"[{RAISED}{LOWERED}]", "", _NOTE_MARK.sub("", "".join(pieces))))
