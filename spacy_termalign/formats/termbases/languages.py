"""Choosing the source and the target among a termbase's languages."""

from collections import Counter
from functools import partial
from pathlib import Path

from ...glossary.termbase import UNNAMED, ListedTermbase
from ...lang.codes import UNKNOWN, same_language
from ..file_languages import choose_tags, warn_of_mixed_variants
from ..file_names import languages_in_name
from ..multilingual import Unit, are_rivals
from ..pairs import Languages, OtherLanguageError


def by_stated_languages(
    termbase: ListedTermbase, wanted: Languages, default_source: str | None = None
) -> ListedTermbase:
    """Choose the sides of a termbase in which each term states its language."""
    concepts = termbase.concepts
    tags = list(dict(Counter(term.lang for x in concepts for term in x.terms).most_common()))
    if len(tags) < 2:  # it lists terms to find or to keep, or else words to avoid
        is_target = any(same_language(tag, wanted.target) for tag in tags)
        is_target &= not any(same_language(tag, wanted.source) for tag in tags)
        return termbase._replace(sides=([], tags) if is_target else (tags, []))
    units = [Unit(0, concept.texts_by_language) for concept in concepts]
    default_source = default_source or next(x.terms[0].lang for x in concepts if x.terms)
    try:
        sides = choose_tags(termbase.name, tags, wanted, default_source, partial(are_rivals, units))
    except OtherLanguageError:
        # What is not to be translated needs no term in the target language.
        sources = [tag for tag in tags if same_language(tag, wanted.source)]
        if not (sources and concepts and all(x.is_untranslatable for x in concepts)):
            raise
        sides = sources, []
    warn_of_mixed_variants(termbase.name, sides[1])
    return termbase._replace(sides=sides)


def by_file_name(path: Path, termbase: ListedTermbase, wanted: Languages) -> ListedTermbase:
    """Choose the sides of a termbase by a file name such as "terms.de-en.csv", if it has one."""
    if not (named := languages_in_name(path)) or UNKNOWN in wanted:
        return termbase
    is_turned = choose_tags(termbase.name, named, wanted, named.source)[0] != [named.source]
    sides = (UNNAMED[1:], UNNAMED[:1]) if is_turned else termbase.sides
    return termbase._replace(sides=sides, is_direction_guessed=False)
