"""Leaving out the terms that a termbase has already."""

import re
from collections.abc import Iterable

from ..lang.casing import normal_form
from ..reporting import TermalignError, counted, logger
from .records import Entry


def term_key(term: str) -> str:
    return re.sub(r"[\s\-‐‑]", "", normal_form(term))


def spellings(key: str) -> set[str]:
    """An entry is singular where the text allows, and a termbase may have either."""
    return {f"{key}s", re.sub("y$", "ies", key), re.sub("(?<=[sxzho])$", "es", key), key}


def without_known(entries: list[Entry], terms: Iterable[str]) -> list[Entry]:
    if isinstance(terms, str):
        raise TermalignError(f"exclude must be a list, such as [{terms!r}].")
    if not (known := set(map(term_key, terms))):
        return entries
    inflected = {form for key in known for form in spellings(key)}
    kept = [
        e
        for e in entries
        if term_key(e.source) not in inflected and known.isdisjoint(spellings(term_key(e.source)))
    ]
    if len(kept) < len(entries):
        logger.info(f"Left out {counted(len(entries) - len(kept), 'known term')}.")
    else:
        logger.warning("None of the terms to exclude was found. Are they in the source language?")
    return kept
