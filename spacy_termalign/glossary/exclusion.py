"""Finding a term again in a list, whatever its case, number or hyphenation."""

import re
from collections.abc import Iterable
from functools import cache, partial

from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import analyser_of
from ..reporting import TermalignError, counted, listing, logger
from ..resources import lookups_table
from .records import Entry

_WORD = re.compile(r"\w+")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_INFINITIVE_MARKER = re.compile(r"^(?:to|\(to\)) |(?:, to| \(to\))$", re.IGNORECASE)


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


@cache
def _american_spellings() -> dict[str, str]:
    # The table's short entries are slang, such as "cos".
    return {word: x for word, x in lookups_table("en", "lexeme_norm").items() if len(word) > 3}


def is_infinitive(term: str, lang: str) -> bool:
    """Whether a listed term is marked as a verb, as in "to paste", "(to) paste" or "paste, to"."""
    return is_english(lang) and bool(_INFINITIVE_MARKER.search(term))


def listed_spellings(term: str, lang: str) -> set[str]:
    """Return the `spellings` of a term as people list it.

    A part in brackets is optional, an infinitive loses its "to", a noun stands for its lemma too,
    and British spelling is the same as American.
    """
    term = _INFINITIVE_MARKER.sub("", term) if is_infinitive(term, lang) else term
    texts = {term, _BRACKETED.sub("", term), _BRACKETED.sub(r"\1", term)}
    if is_english(lang):
        american = _american_spellings()
        texts |= {_WORD.sub(lambda x: american.get(x[0], x[0]), text.lower()) for text in texts}
    lemma = partial(analyser_of(lang).lemma, pos="NOUN")
    texts |= {_WORD.sub(lambda x: lemma(x[0]), normal_form(text, lang)) for text in texts}
    return {key for text in texts if text.strip() for key in spellings(text, lang)}


def without_known(entries: list[Entry], terms: Iterable[str], lang: str) -> list[Entry]:
    """Return the entries whose source is not among `terms`. `lang` is the source language."""
    if isinstance(terms, str):
        raise TermalignError(f"exclude must be a list, such as [{terms!r}].")
    if not (known := {key for term in terms for key in listed_spellings(term, lang)}):
        return entries
    kept, dropped = list[Entry](), list[Entry]()
    for entry in entries:
        keys = all_spellings(entry.source, entry.source_forms, lang)
        is_new = known.isdisjoint(keys | listed_spellings(entry.source, lang))
        (kept if is_new else dropped).append(entry)
    if dropped:
        logger.info(f"Left out {counted(len(dropped), 'known term')}.")
    else:
        logger.warning("None of the known terms was found. Are they in the source language?")
    if accepted := [f"{x.source} → {x.target}" for x in dropped if x.status == "accepted"]:
        logger.warning(f"Left out as known, though accepted in a review: {listing(accepted)}")
    return kept
