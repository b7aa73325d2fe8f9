"""From the placed characters of a PDF to lines, by PDFium."""

import ctypes
import math
import re
import threading
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from ...files import fault
from ...text.decoding import TextFile
from ..paragraphs import LOWERED, RAISED
from .direction import in_logical_order, is_right_to_left
from .links import Links

# As shares of the font's size.
_NEW_LINE = 0.6  # a change of height; less is a raised or lowered character
_RAISED = 0.2
_SPACE = 0.21  # a gap
_NEW_CELL = 1.6  # a gap
_SAME_EDGE = 2  # points
_FIXED_PITCH, _FORCED_BOLD = 1, 1 << 18  # flags of a font
_MONOSPACED = re.compile(
    r"mono(?!type)|courier|consol|menlo|typewriter|(cm|sf|tx)tt", re.IGNORECASE
)
_BOLD = re.compile(r"bold|black|heavy|demi|-medi(?!um)|(cm|sf)bx", re.IGNORECASE)
_HYPHEN = re.compile("[\x02\ufffe‐‑]|\xad$")  # PDFium has the first two for one at a line's end
# Old TeX sets an accent as a character of its own.
_ACCENTS = {"¨": "\u0308", "´": "\u0301", "ˆ": "\u0302", "˜": "\u0303", "ˇ": "\u030c"}
_LOOSE_ACCENT = re.compile(f"([{''.join(_ACCENTS)}]) ?([aeiouncszrı])", re.IGNORECASE)
_BEFORE_MARK = re.compile(rf"(?:[^\W\d]|{RAISED}|(?<![.\d])(?<!\. )[.,;:)] ?)$")
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
# PDFium is not thread-safe, even for different documents.
_PDFIUM_LOCK = threading.Lock()


class Font(NamedTuple):
    size: float
    is_bold: bool
    is_monospaced: bool


class Line(NamedTuple):
    """A line of a column, or of a table's cell. Lengths are in points.

    y: How far down the page it stands.
    font: Its commonest size; and whether all of its letters are bold, or monospaced.
    """

    text: str
    page: int
    left: float
    right: float
    y: float
    font: Font


class _Character(NamedTuple):
    text: str  # with the space before it
    left: float
    right: float
    y: float
    font: Font
    is_high: bool  # a digit that is a superscript or a note's mark, but on the line and at its size


class Printed(NamedTuple):
    """The lines of each page, and the `bare_address` of each hyperlink on words."""

    pages: list[list[Line]]
    linked: set[str]


def _font_and_turn(raw: Any, page: Any, n: int) -> tuple[Font, tuple[int, int]]:
    """Return character n's font, and the cosine and sine of its rotation in right angles."""
    name, flags, matrix = ctypes.create_string_buffer(200), ctypes.c_int(), raw.FS_MATRIX()
    raw.FPDFText_GetFontInfo(page, n, name, len(name), flags)
    raw.FPDFText_GetMatrix(page, n, matrix)
    label, angle = name.value.decode("latin-1"), math.atan2(matrix.b, matrix.a)
    size = abs(raw.FPDFText_GetFontSize(page, n)) * math.hypot(matrix.c, matrix.d)
    font = Font(
        round(size, 1) if 1 <= size < math.inf else 1.0,
        bool(flags.value & _FORCED_BOLD or _BOLD.search(label)),
        bool(flags.value & _FIXED_PITCH or _MONOSPACED.search(label)),
    )
    turn = round(angle / (math.pi / 2)) % 4 if math.isfinite(angle) else 0
    return font, ((1, 0), (0, 1), (-1, 0), (0, -1))[turn]


def _bottom(raw: Any, page: Any, n: int) -> float:
    left, right, bottom, top = (ctypes.c_double() for _ in range(4))
    raw.FPDFText_GetCharBox(page, n, left, right, bottom, top)
    return bottom.value


def _characters(raw: Any, page: Any, links: Links) -> Iterator[_Character]:
    """In the order in which the page draws them, which is nearly always that of reading."""
    box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    space, before, fonts = "", "", dict[bytes, tuple[Font, tuple[int, int]]]()
    for n in range(raw.FPDFText_CountChars(page)):
        text = chr(min(raw.FPDFText_GetUnicode(page, n), 0x10FFFF))
        if text.isspace():
            space = " "
            continue
        if (owner := bytes(raw.FPDFText_GetTextObject(page, n))) not in fonts:
            fonts[owner] = _font_and_turn(raw, page, n)
        font, (cos, sin) = fonts[owner]
        raw.FPDFText_GetLooseCharBox(page, n, box)
        raw.FPDFText_GetCharOrigin(page, n, x, y)
        edges = sorted((cos * box.left + sin * box.bottom, cos * box.right + sin * box.top))
        is_high = (
            text.isdigit() and cos == 1 and _bottom(raw, page, n) - y.value > _RAISED * font.size
        )
        # Where a font lacks superscripts, only its link tells a note's mark from a number.
        may_be_mark = text.isdigit() and _BEFORE_MARK.search(before + space)
        is_high = is_high or bool(may_be_mark and links.is_on_number(box))
        text = unicodedata.normalize("NFKC", text) if is_high else text
        before = before[-2:] + space + (RAISED if is_high else text)
        down = sin * x.value - cos * y.value
        if math.isfinite(edges[0] + edges[1] + down):  # an absurd size or matrix overflows
            yield _Character(space + text, edges[0], edges[1], down, font, is_high)
        space = ""


def _text(characters: list[_Character], baseline: float, size: float) -> str:
    text = "".join(
        f"{RAISED}{x.text}{LOWERED}"
        if x.is_high or (x.font.size < size and baseline - x.y > _RAISED * size)
        else x.text
        for x in characters
    )
    text = text.replace(LOWERED + RAISED, "").strip().translate(_LIGATURES)
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "ignore")
    text = _LOOSE_ACCENT.sub(lambda x: x[2].replace("ı", "i") + _ACCENTS[x[1]], text)
    return _HYPHEN.sub("-", text)


def _line(characters: list[_Character], page: int) -> Line:
    size = Counter(x.font.size for x in characters).most_common(1)[0][0]
    baseline = next(x.y for x in characters if x.font.size == size)
    fonts = {x.font for x in characters if x.text[-1].isalpha()} or {x.font for x in characters}
    font = Font(size, all(x.is_bold for x in fonts), all(x.is_monospaced for x in fonts))
    left, right = min(x.left for x in characters), max(x.right for x in characters)
    return Line(_text(characters, baseline, size), page, left, right, baseline, font)


def _rows(characters: Iterable[_Character]) -> Iterator[list[_Character]]:
    """Group the characters that are drawn one after another at one height."""
    held: list[_Character] = []
    for character in characters:
        last = held[-1] if held else character
        if abs(character.y - last.y) > _NEW_LINE * max(character.font.size, last.font.size):
            yield held
            held = []
        held.append(character)
    yield from [held] * bool(held)


def _lines(row: list[_Character]) -> Iterator[list[_Character]]:
    """A wide gap parts two cells or columns."""
    held, (left, right) = row[:1], row[0][1:3]
    for character in row[1:]:
        size = max(character.font.size, held[-1].font.size)
        gap = max(character.left - right, left - character.right)
        # A bullet or a section's number may stand further off.
        widest = _NEW_CELL * size * (1 + (len(held) == 1))
        if gap > widest:
            yield held
            held, left, right = [], character.left, character.right
        held.append(character)
        left, right = min(left, character.left), max(right, character.right)
    yield held


def _page_lines(characters: list[_Character], page: int) -> Iterator[Line]:
    """A page that is read from the right is mirrored, so that its lines start on the left too."""
    is_mirrored = is_right_to_left("".join(x.text for x in characters))
    rows = list(_rows(characters))
    if is_mirrored:
        mirrored = ([x._replace(left=-x.right, right=-x.left) for x in row] for row in rows)
        rows = [_spaced(sorted(row, key=lambda x: x.left + x.right)) for row in mirrored]
    parted = [list(_lines(row)) for row in rows]
    columns = {_edges(lines[0]) for lines in parted if len(lines) == 1}
    for row, lines in zip(rows, parted, strict=True):
        # In a narrow column, a justified line may have such a gap after each word.
        is_stretched = _edges(row) in columns and not any(
            x.text[0] == " " for line in lines for x in line[1:]
        )
        for line in (_line(own, page) for own in ([row] if is_stretched else lines)):
            yield line._replace(text=in_logical_order(line.text)) if is_mirrored else line


def _edges(characters: list[_Character]) -> tuple[int, int]:
    return round(characters[0].left / _SAME_EDGE), round(characters[-1].right / _SAME_EDGE)


def _spaced(row: list[_Character]) -> list[_Character]:
    """Put spaces where the characters' positions show gaps. PDFium's are for another order."""
    return [
        x._replace(text=" " * (x.left - last.right > _SPACE * x.font.size) + x.text.strip())
        for last, x in pairwise([row[0], *row])
    ]


def read_lines(file: TextFile) -> Printed:
    import pypdfium2

    data = file.read_bytes()
    try:
        with _PDFIUM_LOCK, pypdfium2.PdfDocument(data) as document:
            printed = Printed([], set())
            for number, page in enumerate(document, 1):
                text = page.get_textpage()
                links = Links.of(pypdfium2.raw, document, page, text)
                lines = _page_lines(list(_characters(pypdfium2.raw, text.raw, links)), number)
                printed.pages.append([line for line in lines if line.text])
                printed.linked.update(links.addresses)
                page.close()
            return printed
    except pypdfium2.PdfiumError as error:
        if error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY):
            problem = "this PDF is encrypted. Open it with its password, and save a copy without."
            raise fault(file.path, None, problem) from None
        raise fault(file.path, None, "this is no PDF file, or it is cut off or damaged.") from None
