"""Termbases and lists of terms, in any format that holds pairs, or with one term a line."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ...glossary.termbase import TermPair
from ...lang.casing import normal_form
from ...reporting import TermalignError
from ..files import fault, shown
from ..inputs import inputs_of, is_container
from ..pairs import FORBIDDEN, Languages, NoTranslationError
from ..reading import directed
from ..recognition import format_of
from ..text.decoding import TextFile, clean

_OMEGAT_SUFFIXES = ".txt", ".tsv", ".tab", ".utf8"


def read_entries(
    path: Path, languages: tuple[str, str], encoding: str | None
) -> Iterator[TermPair]:
    """Unlike in a memory, a term may be its own translation, lack one, or hold any mark."""
    file = TextFile(path, encoding, languages, is_termbase=True)
    if not is_container(file) and format_of(file) is None:
        yield from (TermPair(clean(line), "") for line in file.lines())
        return
    wanted, may_have_comments = Languages(*languages), file.suffix in _OMEGAT_SUFFIXES
    for given in inputs_of([file], wanted):
        try:
            segments = directed(given, wanted, is_first=False).segments
        except NoTranslationError as error:
            segments = error.segments
        for segment in segments:
            if not (may_have_comments and segment.source.startswith("# ")):
                is_forbidden = segment.skip == FORBIDDEN
                target = clean(segment.target) if is_forbidden or not segment.skip else ""
                yield TermPair(clean(segment.source), target, is_forbidden)


class NoTermPairsError(TermalignError):
    """A termbase is sound, but has no translation into the language that was asked for."""


def read_term_pairs(
    path: Path, languages: tuple[str, str], encoding: str | None = None
) -> list[TermPair]:
    """The terms that have a translation, be it allowed or forbidden."""
    pairs = [
        pair for pair in read_entries(path, languages, encoding) if pair.source and pair.target
    ]
    if not pairs:
        raise NoTermPairsError(f"{shown(path)}: there are no terms with translations in it.")
    return pairs


def read_termbase(
    paths: Iterable[Path], languages: tuple[str, str], encoding: str | None = None
) -> list[tuple[str, str]]:
    """The distinct allowed pairs of all files, in lower case."""
    found: dict[tuple[str, str], None] = {}
    for path in paths:
        found |= dict.fromkeys(
            (normal_form(source, languages[0]), normal_form(target, languages[1]))
            for source, target, is_forbidden in read_term_pairs(path, languages, encoding)
            if not is_forbidden
        )
    return list(found)


def read_terms(path: Path, languages: tuple[str, str], encoding: str | None) -> list[str]:
    """The source terms, each in its first spelling."""
    terms: dict[str, str] = {}
    for source, *_ in read_entries(path, languages, encoding):
        terms.setdefault(normal_form(source, languages[0]), source)
    terms.pop("", None)
    if not terms:
        raise fault(path, None, "there are no terms in it. List one a line.")
    return list(terms.values())
