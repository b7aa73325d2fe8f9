"""Finding a term again in a list, whatever its case, number or hyphenation."""

import re
from collections.abc import Iterable

from ..lang.casing import normal_form
from ..lang.grammar import grammar_of
from ..reporting import TermalignError, counted, listing, logger
from .records import Entry


def term_key(term: str, lang: str) -> str:
    """Return a term case-folded and without spaces or hyphens, for comparing it with others."""
    return re.sub(r"[\s\-‐‑]", "", normal_form(term, lang).casefold())


def spellings(term: str, lang: str) -> set[str]:
    """Return the `term_key` of a term and of its regular plurals.

    A termbase may list it in either number.
    """
    key = term_key(term, lang)
    return {key, *grammar_of(lang).regular_plurals(key)}


def all_spellings(term: str, forms: Iterable[str], lang: str) -> set[str]:
    """Return a term's `spellings` and the keys of its forms, except first parts of compounds."""
    return spellings(term, lang) | {
        term_key(form, lang) for form in forms if not form.endswith("-")
    }


def without_known(entries: list[Entry], terms: Iterable[str], lang: str) -> list[Entry]:
    """Return the entries whose source is not among `terms`. `lang` is the source language."""
    if isinstance(terms, str):
        raise TermalignError(f"exclude must be a list, such as [{terms!r}].")
    if not (known := {key for term in terms for key in spellings(term, lang)}):
        return entries
    kept, dropped = list[Entry](), list[Entry]()
    for entry in entries:
        is_new = known.isdisjoint(all_spellings(entry.source, entry.source_forms, lang))
        (kept if is_new else dropped).append(entry)
    if dropped:
        logger.info(f"Left out {counted(len(dropped), 'known term')}.")
    else:
        logger.warning("None of the known terms was found. Are they in the source language?")
    if accepted := [f"{x.source} → {x.target}" for x in dropped if x.status == "accepted"]:
        logger.warning(f"Left out as known, though accepted in a review: {listing(accepted)}")
    return kept
