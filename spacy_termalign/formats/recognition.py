"""Telling a file's format by its extension, or else by its content."""

import re
from collections.abc import Callable

from .apps.android import read_android
from .apps.apple import read_strings, read_xcstrings
from .apps.json_strings import read_json_strings
from .apps.projects import KeyedFile
from .apps.properties import read_properties
from .apps.qt import read_qt
from .apps.resx import read_resx
from .docbin import read_docbin
from .documents.formats import DOCUMENT_READERS, sniffed_reader
from .files import ZIP_MARK, fault
from .gettext.mo import MO_MARKS, read_mo
from .gettext.po import read_po
from .pairs import Contents, Languages
from .tables.delimited import read_delimited
from .tables.headers import is_header
from .tables.xlsx import read_xlsx
from .text.bars import SEPARATOR, read_bars
from .text.decoding import TextFile
from .text.jsonl import read_jsonl
from .text.wordfast import WORDFAST_HEADER, read_wordfast
from .unread import UNKNOWN_STRUCTURE, opens_with_structure, why_unread
from .xml.concepts import read_concepts
from .xml.tmx import read_tmx
from .xml.xliff import read_xliff

Reader = Callable[[TextFile, Languages], Contents]

READERS: dict[str, Reader] = {
    ".tmx": read_tmx,
    **dict.fromkeys((".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff", ".txlf"), read_xliff),
    **{".po": read_po, ".pot": read_po, ".mo": read_mo, ".gmo": read_mo},
    **{".csv": read_delimited, ".tsv": read_delimited, ".xlsx": read_xlsx, ".xlsm": read_xlsx},
    **{".jsonl": read_jsonl, ".spacy": read_docbin, ".xcstrings": read_xcstrings},
    ".tbx": read_concepts,
}
_KEYED_READERS = {
    **{".json": read_json_strings, ".arb": read_json_strings, ".properties": read_properties},
    **{".strings": read_strings, ".resx": read_resx, ".resw": read_resx},
}
_ROOTS: dict[str, Reader] = {
    **{"tmx": read_tmx, "xliff": read_xliff, "TS": read_qt},
    **dict.fromkeys(("martif", "tbx", "mtf"), read_concepts),
}
_IS_DOCUMENT = "this is a document. Use --documents, or 'termalign sentences'."
_ZLIB_MARKS = b"\x78\x9c", b"\x78\x01", b"\x78\xda"
_APPLE_ENTRY = re.compile(r'^\s*"[^"\n]*" *= *".*";\s*$', re.MULTILINE)


def _by_root(file: TextFile) -> Reader | KeyedFile | None:
    start = file.start.lstrip()
    if not start.startswith("<"):
        return None
    if root := re.search(rf"<(?:\w+:)?({'|'.join(_ROOTS)}|resources|resheader)[\s>]", start):
        keyed = read_android if root[1] == "resources" else read_resx
        return _ROOTS.get(root[1]) or KeyedFile(file, keyed)
    return None


def _is_jsonl(file: TextFile) -> bool:
    line, line_end, _ = file.start.lstrip().partition("\n")
    is_whole = not line_end or line.rstrip().endswith("}")
    return line.startswith("{") and is_whole and bool(re.search(r'"source"\s*:', line))


def format_in_folder(file: TextFile) -> Reader | KeyedFile | None:
    """A folder has all kinds of files, so only those with a telling extension are looked into."""
    if file.suffix in _KEYED_READERS:
        return KeyedFile(file, _KEYED_READERS[file.suffix])
    # Decoding would warn of the code page of a file that is none of our business.
    head = file.head.replace(b"\0", b"") if file.suffix in (".xml", ".ts", ".txt") else b""
    if file.suffix == ".txt":
        return read_wordfast if re.match(rb"[^\n]*\t%TU=", head) else None
    is_ours = re.search(rb"<(TS|resources|tmx|xliff|mtf)[\s>]", head)
    return _by_root(file) if is_ours else READERS.get(file.suffix)


def _by_lines(file: TextFile) -> Reader | None:
    lines = [line for line in file.start.splitlines() if line.strip()]
    for reader, separator in ((read_bars, SEPARATOR), (read_delimited, "\t")):
        if lines and 2 * sum(separator in line for line in lines) >= len(lines):
            return reader
    headings = (re.split("[;,]", line.replace('"', "")) for line in lines[:3] if len(line) < 200)
    has_header = any(is_header(cells, file.languages) for cells in headings)
    return read_delimited if has_header or file.columns else None


def _by_text(file: TextFile) -> Reader | KeyedFile | None:
    start = file.start.lstrip()
    if found := _by_root(file):
        return found
    if WORDFAST_HEADER.match(start):
        return read_wordfast
    if _is_jsonl(file):
        return read_jsonl
    if re.match(r'\{\s*"[^"]*"\s*:', start):
        is_catalogue = re.match(r'\{\s*"sourceLanguage"', start)
        return read_xcstrings if is_catalogue else KeyedFile(file, read_json_strings)
    if re.search('^msgid "', start, re.MULTILINE):
        return read_po
    if _APPLE_ENTRY.search(start[:5000]):
        return KeyedFile(file, read_strings)
    if sniffed_reader(file):
        raise fault(file.path, None, _IS_DOCUMENT)
    if opens_with_structure(start):
        raise fault(file.path, None, UNKNOWN_STRUCTURE)
    return _by_lines(file)


def format_of(file: TextFile) -> Reader | KeyedFile | None:
    """A reader of pairs, a keyed file of one language, or None for plain text."""
    if reader := READERS.get(file.suffix):
        return reader
    if file.suffix in DOCUMENT_READERS.keys() - {".txt"}:
        raise fault(file.path, None, _IS_DOCUMENT)
    if problem := why_unread(file):
        raise fault(file.path, None, problem)
    for marks, reader in ((MO_MARKS, read_mo), (ZIP_MARK, read_xlsx), (_ZLIB_MARKS, read_docbin)):
        if file.head.startswith(marks):
            return reader
    if file.suffix in _KEYED_READERS and not (_is_jsonl(file) and '"target"' in file.start):
        return KeyedFile(file, _KEYED_READERS[file.suffix])
    return _by_text(file)
