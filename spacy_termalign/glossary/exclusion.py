"""Finding a term again in a list, whatever its case, number or hyphenation."""

import re
from collections.abc import Iterable

from ..lang.casing import normal_form
from ..lang.grammar import grammar_of
from ..reporting import TermalignError, counted, logger
from .records import Entry


def term_key(term: str, lang: str) -> str:
    return re.sub(r"[\s\-‐‑]", "", normal_form(term, lang).casefold())


def spellings(term: str, lang: str) -> set[str]:
    """The key of a term, and those of its regular plurals: a termbase may have either number."""
    key = term_key(term, lang)
    return {key, *grammar_of(lang).regular_plurals(key)}


def all_spellings(term: str, forms: Iterable[str], lang: str) -> set[str]:
    """With the keys of the forms that the text has, but for the first parts of compounds."""
    return spellings(term, lang) | {
        term_key(form, lang) for form in forms if not form.endswith("-")
    }


def without_known(entries: list[Entry], terms: Iterable[str], lang: str) -> list[Entry]:
    """lang: The source language."""
    if isinstance(terms, str):
        raise TermalignError(f"exclude must be a list, such as [{terms!r}].")
    if not (known := {key for term in terms for key in spellings(term, lang)}):
        return entries
    kept = [e for e in entries if known.isdisjoint(all_spellings(e.source, e.source_forms, lang))]
    if len(kept) < len(entries):
        logger.info(f"Left out {counted(len(entries) - len(kept), 'known term')}.")
    else:
        logger.warning("None of the terms to exclude was found. Are they in the source language?")
    return kept
