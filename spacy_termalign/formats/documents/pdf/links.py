"""What the links of a PDF's page tell about its text."""

import ctypes
import re
from typing import Any, NamedTuple

_LONGEST_ADDRESS = 2000
_NOTE_NUMBER = re.compile(r"[\d⁰¹²³⁴-⁹]{1,3}")


def bare_address(text: str) -> str:
    """Without spaces and hyphens, since a line's end may have added either."""
    return re.sub(r"[\s\-\x02\ufffe\xad]", "", text)


class Links(NamedTuple):
    """The hyperlinks of one page.

    addresses: Those that words link to, as `bare_address` gives them.

    numbers: The left, bottom, right and top of each bare number that links within the document.
    """

    addresses: set[str]
    numbers: list[tuple[float, float, float, float]]

    @classmethod
    def of(cls, raw: Any, document: Any, page: Any, text: Any) -> "Links":
        """raw: PDFium's functions. The others are pypdfium2's objects."""
        links, place, link, box = cls(set(), []), ctypes.c_int(), raw.FPDF_LINK(), raw.FS_RECTF()
        while raw.FPDFLink_Enumerate(page.raw, place, link):
            target, action = (
                ctypes.create_string_buffer(_LONGEST_ADDRESS),
                raw.FPDFLink_GetAction(link),
            )
            raw.FPDFAction_GetURIPath(document.raw, action, target, len(target))
            raw.FPDFLink_GetAnnotRect(link, box)
            edges = box.left, box.bottom, box.right, box.top
            words = bare_address(text.get_text_bounded(*edges))
            address = bare_address(target.value.decode(errors="replace"))
            if address and not (words in address and re.search("[/:]", words)):
                links.addresses.add(address)
            elif not address and _NOTE_NUMBER.fullmatch(words.lstrip(".,;:)")):
                links.numbers.append(edges)
        return links

    def is_on_number(self, box: Any) -> bool:
        x, y = (box.left + box.right) / 2, (box.bottom + box.top) / 2
        return any(left < x < right and low < y < high for left, low, right, high in self.numbers)
