"""Termbases and lists of terms, in any format that holds pairs, or with one term a line."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ...lang.casing import normal_form
from ..files import fault
from ..inputs import inputs_of, is_container
from ..pairs import Languages, NoTranslationError, Pair
from ..reading import directed
from ..recognition import format_of
from ..text.decoding import TextFile, clean

_OMEGAT_SUFFIXES = ".txt", ".tsv", ".tab", ".utf8"


def read_entries(path: Path, languages: tuple[str, str], encoding: str | None) -> Iterator[Pair]:
    """Unlike in a memory, a term may be its own translation, lack one, or hold any mark."""
    file = TextFile(path, encoding, languages, is_termbase=True)
    if not is_container(file) and format_of(file) is None:
        yield from (Pair(clean(line), "") for line in file.lines())
        return
    wanted, may_have_comments = Languages(*languages), file.suffix in _OMEGAT_SUFFIXES
    for given in inputs_of([file], wanted):
        try:
            segments = directed(given, wanted, is_first=False).segments
        except NoTranslationError as error:
            segments = error.segments
        for segment in segments:
            if not (may_have_comments and segment.source.startswith("# ")):
                yield Pair(clean(segment.source), "" if segment.skip else clean(segment.target))


def read_termbase(
    paths: Iterable[Path], languages: tuple[str, str], encoding: str | None = None
) -> list[tuple[str, str]]:
    """The distinct pairs of all files, in lower case."""
    found: dict[tuple[str, str], None] = {}
    for path in paths:
        pairs = [pair for pair in read_entries(path, languages, encoding) if all(pair)]
        if not pairs:
            raise fault(path, None, "there are no terms with translations in it.")
        found |= dict.fromkeys(
            (normal_form(source, languages[0]), normal_form(target, languages[1]))
            for source, target in pairs
        )
    return list(found)


def read_terms(path: Path, languages: tuple[str, str], encoding: str | None) -> list[str]:
    """The source terms, each in its first spelling."""
    terms: dict[str, str] = {}
    for source, _ in read_entries(path, languages, encoding):
        terms.setdefault(normal_form(source, languages[0]), source)
    terms.pop("", None)
    if not terms:
        raise fault(path, None, "there are no terms in it. List one a line.")
    return list(terms.values())
