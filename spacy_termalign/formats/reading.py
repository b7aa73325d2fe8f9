"""Reading pairs from any supported input: which format, which languages, and what is left out."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..execution.spool import SpooledList
from ..lang.codes import UNKNOWN, normal_tag, same_language
from ..reporting import TermalignError, counted, listing, logger
from .docbin import read_docbin
from .file_languages import is_reversed, language_in_name, languages_in_name
from .files import fault, format_suffix, shown
from .gettext import MO_MARKS, read_mo, read_po
from .pairs import Contents, Languages, NoTranslationError, OtherLanguageError, Pair, Pairs, Segment
from .selection import select
from .tables.delimited import read_delimited
from .tables.headers import is_header
from .tables.xlsx import read_xlsx
from .text.bars import SEPARATOR, read_bars
from .text.decoding import TextFile
from .text.jsonl import read_jsonl
from .text.parallel import read_parallel
from .xml.tbx import read_tbx
from .xml.tmx import read_tmx
from .xml.xliff import read_xliff

Reader = Callable[[TextFile, Languages], Contents]

READERS: dict[str, Reader] = {
    ".tmx": read_tmx,
    **dict.fromkeys((".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff"), read_xliff),
    **{".po": read_po, ".pot": read_po, ".mo": read_mo, ".gmo": read_mo},
    **{".csv": read_delimited, ".tsv": read_delimited, ".xlsx": read_xlsx},
    **{".jsonl": read_jsonl, ".spacy": read_docbin, ".tbx": read_tbx},
}
FORMATS = (
    "TMX, XLIFF, PO, MO, CSV, TSV, XLSX, JSONL, a DocBin, '|||' lines or two line-parallel files"
)
_ROOTS = {"tmx": read_tmx, "xliff": read_xliff, "martif": read_tbx, "tbx": read_tbx}
_FILES_NAMED = 3
_ZLIB_MARKS = b"\x78\x9c", b"\x78\x01", b"\x78\xda"


def choose_reader(file: TextFile) -> Reader | None:
    """By extension, or else by content. None means plain text."""
    if reader := READERS.get(file.suffix):
        return reader
    if file.suffix in (".docx", ".html", ".md"):
        raise fault(
            file.path, None, "this is a document. Use --documents, or 'termalign sentences'."
        )
    if file.head.startswith(b"\xd0\xcf\x11\xe0"):
        raise fault(file.path, None, "this is an old or encrypted Office file. Save it as XLSX.")
    for marks, reader in (
        (MO_MARKS, read_mo),
        (b"PK\x03\x04", read_xlsx),
        (_ZLIB_MARKS, read_docbin),
    ):
        if file.head.startswith(marks):
            return reader
    start = file.start.lstrip()
    if start.startswith("<") and (
        root := re.search(rf"<(?:\w+:)?({'|'.join(_ROOTS)})[\s>]", start)
    ):
        return _ROOTS[root[1]]
    if start.startswith("{") and '"source"' in start:
        return read_jsonl
    if re.search('^msgid "', start, re.MULTILINE):
        return read_po
    lines = [line for line in start.splitlines() if line.strip()]
    for reader, separator in ((read_bars, SEPARATOR), (read_delimited, "\t")):
        if lines and 2 * sum(separator in line for line in lines) >= len(lines):
            return reader
    has_header = any(
        is_header(re.split("[;,]", line.replace('"', ""))) for line in lines[:3] if len(line) < 200
    )
    return read_delimited if has_header or file.columns else None


class _Input(NamedTuple):
    name: str
    read: Callable[[Languages], Contents]
    named: Languages | None  # by the file's name
    in_folder: bool = False


def files_in(folder: Path) -> list[Path]:
    found = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    return [
        p for p in found if not any(x.startswith((".", "~$")) for x in p.relative_to(folder).parts)
    ]


def _folder(folder: Path, opened: Callable[[Path], TextFile]) -> Iterator[_Input]:
    files = files_in(folder)
    # A termbase beside the memories is no text to learn from.
    known = [path for path in files if READERS.get(format_suffix(path), read_tbx) is not read_tbx]
    if not known:
        raise fault(
            folder,
            None,
            "no file in it has the extension of a format of pairs. For documents, use --documents.",
        )
    if others := sorted(set(files) - set(known)):
        logger.warning(
            f"Left out {counted(len(others), 'file')} of other formats: {listing(others)}"
        )
    for path in known:
        yield _Input(
            str(path),
            partial(READERS[format_suffix(path)], opened(path)),
            languages_in_name(path),
            True,
        )


def _inputs(paths: Sequence[Path], opened: Callable[[Path], TextFile]) -> Iterator[_Input]:
    waiting: TextFile | None = None
    for path in paths:
        file = opened(path)
        reader = None if path.is_dir() else choose_reader(file)
        if waiting and (reader or path.is_dir()):
            break
        if path.is_dir():
            yield from _folder(path, opened)
        elif reader:
            if file.columns and reader not in (read_delimited, read_xlsx):
                raise fault(path, None, "this is no table, so --columns would have no effect.")
            yield _Input(shown(path), partial(reader, file), languages_in_name(path))
        elif waiting is None:
            waiting = file
        else:
            source, target = language_in_name(waiting.path), language_in_name(path)
            named = Languages(source, target) if source and target and source != target else None
            yield _Input(
                f"{shown(waiting.path)} and {shown(path)}",
                partial(read_parallel, waiting, file),
                named,
            )
            waiting = None
    if waiting:
        problem = "it holds no pairs" if waiting.start.strip() else "it is empty"
        raise fault(
            waiting.path,
            None,
            f"{problem}. Give {FORMATS}. For a table without a header, add --columns 1,2.",
        )


def directed(
    name: str, contents: Contents, named: Languages | None, wanted: Languages, *, is_first: bool
) -> tuple[Iterable[Segment], Languages]:
    """The segments with the wanted source first, and what is then known of the languages.

    What the user says overrides a file's name, but files must agree with each other.
    """
    segments, declared = contents
    if declared:
        return segments, declared.filled_from(wanted) if is_first else wanted.filled_from(declared)
    if not named:
        return segments, wanted
    if is_reversed(named, wanted):
        named, segments = Languages(*named[::-1]), map(partial(_turned, name), segments)
    pairs = list(zip(wanted, named, strict=True))
    if any(ours != UNKNOWN and not same_language(ours, theirs) for ours, theirs in pairs):
        problem = f"{name}: the name says {'-'.join(named)}, not {'-'.join(wanted)}"
        if not is_first:
            raise OtherLanguageError(f"{problem}. Read one language pair at a time.")
        logger.warning(f"{problem}; reading it as {'-'.join(wanted)}.")
        return segments, wanted
    return segments, wanted.filled_from(named)


def _turned(name: str, segment: Segment) -> Segment:
    if segment.terms is not None:
        raise TermalignError(
            f"{name}, line {segment.line}: its terms mark the source, so the languages can't be "
            "taken the other way round."
        )
    return segment._replace(source=segment.target, target=segment.source)


def read(
    *paths: str | Path,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    columns: Sequence[str | int] | None = None,
    verbatim: bool = False,
) -> Pairs:
    """Read the pairs of files, which may be gzipped, of folders, or of "-" for standard input.

    source_lang, target_lang: The languages, where a file or its name does not settle them.
    encoding: For files that are not Unicode, where their code page can't be told.
    columns: A table's source and target columns, by their headings or their numbers from 1.
    verbatim: Keep every pair as it stands, even with an empty side. Otherwise such pairs and
        copied sources are skipped, and markup, placeholders and odd spaces are tidied away.
    """
    if not paths:
        raise TermalignError(f"Name a file to read: {FORMATS}.")
    chosen = [str(column).strip() for column in columns or ()]
    if columns is not None and (len(chosen) != 2 or chosen[0] == chosen[1]):
        raise TermalignError(
            "Name two columns, the source's and the target's, as in --columns 2,3."
        )
    languages = asked = Languages(
        *(normal_tag(tag) if tag else UNKNOWN for tag in (source_lang, target_lang))
    )
    pairs = SpooledList[Pair]()
    skipped: Counter[str] = Counter()
    passed_over: list[TermalignError] = []

    def opened(path: Path) -> TextFile:
        known = languages_in_name(path) if UNKNOWN in languages else None
        return TextFile(path, encoding, known or languages, chosen)

    for name, reader, named, in_folder in _inputs(list(map(Path, paths)), opened):
        is_picking = in_folder and asked.target != UNKNOWN
        try:
            wanted, is_first = asked.filled_from(languages), not pairs and not is_picking
            segments, found = directed(name, reader(wanted), named, wanted, is_first=is_first)
            new = select(name, segments, skipped, verbatim=verbatim)
            if pairs:
                pairs.extend(new)
            else:
                pairs = new
            languages = found if UNKNOWN in languages or languages is asked else languages
        except NoTranslationError as error:
            passed_over.append(error)
        except OtherLanguageError as error:
            if not is_picking:
                raise
            passed_over.append(error)
    if not pairs:
        raise passed_over[0]
    for reason in passed_over[:_FILES_NAMED]:
        logger.warning(f"Left out {reason}")
    if (others := len(passed_over) - _FILES_NAMED) > 0:
        logger.warning(f"Left out {counted(others, 'more file')} without this translation.")
    return Pairs(*languages, pairs, skipped)
