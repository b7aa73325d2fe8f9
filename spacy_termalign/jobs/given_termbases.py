"""The termbases of a check: reading them, saying what was understood, and doubting a guess."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

from ..formats.files import relative_name
from ..formats.termbases.fields import terms_with
from ..formats.termbases.reading import NoTermPairsError, read_termbases
from ..glossary.glossary import BaseGlossary
from ..glossary.termbase import UNNAMED, ListedConcept, ListedTerm, ListedTermbase, concept_of
from ..reporting import TermalignError, counted

GivenGlossary = str | Path | BaseGlossary | Mapping[str, str] | Iterable[tuple[str, str]]
_UNNAMED_GLOSSARY = "The glossary"


def glossary_file(
    path: Path,
    languages: tuple[str, str],
    encoding: str | None,
    columns: Sequence[str | int] | None,
) -> list[ListedTermbase]:
    """Read the termbases of a file, which must have some translation, allowed or forbidden.

    columns: For a table, the headings or numbers of the terms' and the translations' columns.
    """
    chosen = [str(column).strip() for column in columns or ()]
    if columns is not None and (len(chosen) != 2 or chosen[0] == chosen[1]):
        raise TermalignError(
            "Name two columns, the terms' and their translations', as in --glossary-columns 2,3."
        )
    termbases = list(read_termbases(path, languages, encoding, chosen))
    if not any(x.terms_of(concept)[1] for x in termbases for concept in x.concepts):
        raise NoTermPairsError(path)
    return termbases


def _concept(pair: Any) -> ListedConcept:
    match pair:
        case [str(source), str(target)]:
            sides = map(terms_with, (source, target), UNNAMED)
            return ListedConcept(tuple(term for side in sides for term in side))
    raise TermalignError(f"A glossary is a file, a Glossary or pairs of terms, and has {pair!r}.")


def given_termbases(
    glossary: GivenGlossary | None, languages: tuple[str, str], columns: Sequence[str | int] | None
) -> list[ListedTermbase] | None:
    """Convert the argument `glossary` of `check` to termbases."""
    if isinstance(glossary, str | Path):
        return glossary_file(Path(glossary), languages, None, columns)
    if columns is not None:
        raise TermalignError("glossary_columns needs a table as the glossary.")
    if glossary is None:
        return None
    if isinstance(glossary, BaseGlossary):
        return [ListedTermbase(_UNNAMED_GLOSSARY, list(map(concept_of, glossary)))]
    pairs = glossary.items() if isinstance(glossary, Mapping) else glossary
    return [ListedTermbase(_UNNAMED_GLOSSARY, list(map(_concept, pairs)))]


def _texts(terms: Iterable[ListedTerm]) -> set[str]:
    return {term.text for term in terms}


def describe(termbase: ListedTermbase) -> str:
    """Summarise a termbase in a line, as in "terms.csv: 12 terms, 2 forbidden translations"."""
    terms, forbidden, kept, untranslated = (set[str]() for _ in range(4))
    for sources, targets in map(termbase.terms_of, termbase.concepts):
        (terms if targets else untranslated).update(_texts(sources))
        forbidden |= _texts(term for term in targets if term.status == "forbidden")
        kept |= _texts(sources) & _texts(term for term in targets if term.status != "forbidden")
    parts = [
        counted(len(terms), "term"),
        counted(len(forbidden), "forbidden translation"),
        f"{len(kept):,} to keep untranslated",
    ]
    if untranslated := untranslated - terms:
        parts.append(f"{len(untranslated):,} left out for lack of a translation")
    summary = f"{relative_name(termbase.name)}: {', '.join(parts)}"
    return f"{summary}; {termbase.columns}" if termbase.columns else summary


def require_terms_to_occur(
    termbases: Iterable[ListedTermbase], found: Set[str], sources: Iterable[str]
) -> None:
    """Raise `TermalignError` if a table's columns were guessed, and the text belies the guess.

    A table that was read wrongly would pass every text.

    found: The terms that do occur.
    """
    found, words = set(map(str.casefold, found)), None
    for termbase in termbases:
        pairs = [(source.casefold(), target.casefold()) for source, target in termbase.pairs()]
        if not found.isdisjoint(source for source, _ in pairs):
            continue
        if termbase.are_columns_guessed:
            problem = f"no header names its columns, and with {termbase.columns} none occurs"
            advice = "Name the right two, as in --glossary-columns 4,5"
        elif termbase.is_direction_guessed:
            words = words or {x for text in sources for x in re.findall(r"\w+", text.casefold())}
            if words.isdisjoint(target for _, target in pairs):
                continue
            problem = "no term of its first column occurs, but those of its second do"
            advice = "Say which is the source's, as in --glossary-columns 2,1"
        else:
            continue
        raise TermalignError(f"{termbase.name}: {problem}. {advice}, or add a header of languages.")
