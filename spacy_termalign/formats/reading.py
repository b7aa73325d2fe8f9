"""Reading pairs from any supported file: which format, which languages, and what is left out."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from ..languages import UNKNOWN, normal_tag, same_language
from ..reporting import TermalignError, counted, logger
from .bars import SEPARATOR, read_bars
from .jsonl import read_jsonl
from .pairs import Contents, Languages, MarkedPair, Pair, Pairs, Segment
from .parallel import read_parallel
from .sides import is_reversed, language_in_name, languages_in_name
from .text import TextFile, clean, fault, format_suffix
from .tmx import read_tmx
from .tsv import read_tsv

Reader = Callable[[TextFile, Languages], Contents]

READERS: dict[str, Reader] = {".tmx": read_tmx, ".tsv": read_tsv, ".jsonl": read_jsonl}
_FORMATS = "TMX, TSV, JSONL, lines of 'source ||| target', or two line-parallel text files"
_SNIFFED_CHARACTERS = 20_000
_LINES_NAMED = 5


def read(
    *paths: str | Path,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    verbatim: bool = False,
) -> Pairs:
    """Read the pairs of one or more files, which may be gzipped.

    paths: TMX, TSV, JSONL or `|||` files, or two line-parallel text files.
    source_lang, target_lang: The languages, where a file or its name does not settle them.
    encoding: For files that are not Unicode and do not say what they are.
    verbatim: Keep every pair as it stands, even with an empty side. Otherwise such pairs are
        skipped, and spaces, accents and invisible characters are tidied.
    """
    if not paths:
        raise TermalignError(f"Name a file to read: {_FORMATS}.")
    languages = Languages(
        *(normal_tag(tag) if tag else UNKNOWN for tag in (source_lang, target_lang))
    )
    pairs: list[Pair] = []
    skipped: Counter[str] = Counter()
    for name, reader, named in _open([Path(path) for path in paths], encoding):
        segments, declared = reader(languages)
        if declared:
            languages = languages if pairs and UNKNOWN not in languages else declared
        elif named:
            if is_reversed(named, languages):
                named, segments = Languages(*named[::-1]), map(partial(_turned, name), segments)
            languages = _fill_in(name, languages, named, is_first=not pairs)
        empty_lines = []
        before = len(pairs)
        for segment in segments:
            pair = _make_pair(segment, verbatim)
            if not (pair.source.strip() and pair.target.strip()):
                empty_lines.append(segment.line)
                if not verbatim:
                    skipped["an empty side"] += 1
                    continue
            pairs.append(pair)
        if len(pairs) == before and not (verbatim and empty_lines):
            raise TermalignError(f"{name}: there is no pair with text on both sides.")
        _report_empty(name, empty_lines, "left without links" if verbatim else "skipped")
    return Pairs(*languages, pairs, skipped)


def _open(
    paths: list[Path], encoding: str | None
) -> Iterator[tuple[str, Callable[[Languages], Contents], Languages | None]]:
    """Yield each input's name, its reader, and the languages that its name gives."""
    waiting: TextFile | None = None
    for path in paths:
        file = TextFile(path, encoding)
        if reader := _choose_reader(file):
            if waiting:
                break
            yield str(path), partial(reader, file), languages_in_name(path)
        elif waiting is None:
            waiting = file
        else:
            source, target = language_in_name(waiting.path), language_in_name(path)
            named = Languages(source, target) if source and target and source != target else None
            yield f"{waiting.path} and {path}", partial(read_parallel, waiting, file), named
            waiting = None
    if waiting:
        problem = "it holds no pairs" if waiting.text.strip() else "it is empty"
        raise fault(waiting.path, None, f"{problem}. Give {_FORMATS}.")


def _choose_reader(file: TextFile) -> Reader | None:
    """By extension, or else by content. None means plain text."""
    if reader := READERS.get(format_suffix(file.path)):
        return reader
    start = file.text[:_SNIFFED_CHARACTERS].lstrip()
    if start.startswith("<") and "<tmx" in start:
        return read_tmx
    if start.startswith("{") and '"source"' in start:
        return read_jsonl
    lines = [line for line in start.splitlines() if line.strip()]
    for reader, separator in ((read_bars, SEPARATOR), (read_tsv, "\t")):
        if lines and 2 * sum(separator in line for line in lines) >= len(lines):
            return reader
    return None


def _fill_in(name: str, given: Languages, named: Languages, *, is_first: bool) -> Languages:
    """What the user says overrides a file's name, but files must agree with each other."""
    pairs = list(zip(given, named, strict=True))
    if any(ours != UNKNOWN and not same_language(ours, theirs) for ours, theirs in pairs):
        problem = f"{name}: the name says {'-'.join(named)}, not {'-'.join(given)}"
        if not is_first:
            raise TermalignError(f"{problem}. Read one language pair at a time.")
        logger.warning(f"{problem}; reading it as {'-'.join(given)}.")
        return given
    return Languages(*(theirs if ours == UNKNOWN else ours for ours, theirs in pairs))


def _turned(name: str, segment: Segment) -> Segment:
    if segment.terms is not None:
        raise TermalignError(
            f"{name}, line {segment.line}: its terms mark the source, so the languages can't be "
            "taken the other way round."
        )
    return Segment(segment.line, segment.target, segment.source)


def _make_pair(segment: Segment, verbatim: bool) -> Pair:
    _, source, target, terms = segment
    if terms is None:
        return Pair(source, target) if verbatim else Pair(clean(source), clean(target))
    # Offsets count the characters of the source as it stands.
    pair = MarkedPair(source, target if verbatim else clean(target))
    pair.terms = terms
    return pair


def _report_empty(name: str, lines: list[int], fate: str) -> None:
    if lines:
        shown = ", ".join(map(str, lines[:_LINES_NAMED])) + ", …" * (len(lines) > _LINES_NAMED)
        place = f"line {shown}" if len(lines) == 1 else f"lines {shown}"
        logger.warning(
            f"{name}, {place}: {counted(len(lines), 'pair')} with an empty side, {fate}."
        )
