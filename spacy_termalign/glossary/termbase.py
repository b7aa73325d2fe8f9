"""A user's termbase, whatever its format: concepts, and the terms that name them."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from .records import OTHER_SIDE, Entry, PartOfSpeech

Status = Literal["preferred", "admitted", "forbidden"]
Fields = tuple[tuple[str, str], ...]  # each heading with its value, as the file has them
# These stand for the two languages where nobody has named them.
UNNAMED = "source", "target"


def synonyms_in(text: str) -> list[str]:
    """Split a cell such as "blade; cutter" or "blade|cutter" into its terms, unstripped."""
    return [part for part in re.split(r"[;|；\n]", text) if part.strip()]


class ListedTerm(NamedTuple):
    """One term of a concept.

    status: A term of which nothing is said is admitted.
    unknown_status: What the file has for its status, if that was not understood.
    stated_statuses: The values of its status fields, and of its row's.
    is_reviewed: For a term of a run, whether a review has accepted its entry.
    stems: For each word that a wildcard marks, that word and the letters that all its forms have.
    """

    text: str
    lang: str
    status: Status = "admitted"
    pos: PartOfSpeech | None = None
    is_case_sensitive: bool = False
    fields: Fields = ()
    unknown_status: str = ""
    stated_statuses: tuple[str, ...] = ()
    is_reviewed: bool = False
    stems: tuple[tuple[str, str], ...] = ()


class ListedConcept(NamedTuple):
    """One entry of a user's termbase, with its terms in all languages.

    is_untranslatable: Whether its source terms are to stay as they are.
    """

    terms: tuple[ListedTerm, ...]
    id: str | None = None
    is_untranslatable: bool = False
    fields: Fields = ()

    @property
    def texts_by_language(self) -> dict[str, list[str]]:
        """The texts of its terms by language tag, with the preferred ones first."""
        return {x.lang: [term.text for term in self.terms_in([x.lang])] for x in self.terms}

    def terms_in(self, tags: Sequence[str]) -> list[ListedTerm]:
        """Return its terms in the first of these languages that has any, the preferred first."""
        found = ([term for term in self.terms if term.lang == tag] for tag in tags)
        return sorted(next(filter(None, found), []), key=lambda term: term.status != "preferred")


class ListedTermbase(NamedTuple):
    """The concepts of one file, and which of their languages are the source and the target.

    sides: The tags of either side, with the closest to what was asked for first.
    columns: For a table, which of them were read as what.
    are_columns_guessed: Whether the terms might as well be in other columns.
    is_direction_guessed: Whether nothing but their order says which terms are the source's.
    """

    name: str
    concepts: Sequence[ListedConcept]
    sides: tuple[Sequence[str], Sequence[str]] = UNNAMED[:1], UNNAMED[1:]
    columns: str = ""
    are_columns_guessed: bool = False
    is_direction_guessed: bool = False

    def terms_of(self, concept: ListedConcept) -> tuple[list[ListedTerm], list[ListedTerm]]:
        """Return a concept's source terms and target terms.

        An untranslatable term without an allowed translation counts as its own.
        """
        sources, targets = map(concept.terms_in, self.sides)
        if concept.is_untranslatable and all(term.status == "forbidden" for term in targets):
            targets = [term for term in sources if term.status != "forbidden"] + targets
        return sources, targets

    def tag_of(self, lang: str, languages: Sequence[str]) -> str:
        """Return a term's language tag, taking it from `languages` if the file names none.

        lang: The term's own `lang`, which is then "source" or "target".
        """
        sides = zip(self.sides, languages, strict=True)
        return next((tag for own, tag in sides if lang in own and lang in UNNAMED), lang)

    def concepts_in(self, languages: Sequence[str]) -> list[ListedConcept]:
        """Return the concepts, with each term's language resolved by `tag_of`."""
        return [
            x._replace(
                terms=tuple(t._replace(lang=self.tag_of(t.lang, languages)) for t in x.terms)
            )
            for x in self.concepts
        ]

    def pairs(self) -> Iterator[tuple[str, str]]:
        """Yield each source term with each allowed translation, or with "" if it has none."""
        for sources, targets in map(self.terms_of, self.concepts):
            allowed = [term.text for term in targets if term.status != "forbidden"] or [""]
            yield from ((source.text, target) for source in sources for target in allowed)


def concept_of(entry: Entry) -> ListedConcept:
    """Convert an entry to a concept, with the synonyms and forbidden terms of its review."""
    terms = [
        ListedTerm(text, side, "preferred", entry.pos if side == entry.side else None)
        for text, side in zip((entry.source, entry.target), UNNAMED, strict=True)
        if text
    ]
    translated = OTHER_SIDE[entry.side]
    terms += (ListedTerm(text, translated) for text in entry.synonyms)
    terms += (ListedTerm(text, translated, "forbidden") for text in entry.forbidden)
    return ListedConcept(tuple(terms))
