"""`Span._.entry`: the entry of a term, where a pipeline's terms are those of a glossary."""

from dataclasses import asdict

import numpy as np
from spacy.tokens import Doc, Span

from ..alignment.sides import TERMS_KEY
from ..corpus.side import Side
from ..glossary.glossary import BaseGlossary
from ..glossary.records import Entry
from ..terms.phrases import Spans

# In `doc.user_data`, as plain values: each term's start and end in characters, and its entry.
_KEY = "termalign_entries"


def listed_verbs(side: Side, glossary: BaseGlossary) -> Spans:
    """A list's other terms are known by the forms of nouns."""
    is_listed = [
        word.tag == "VERB" and glossary.get(word.lemma, pos="VERB") is not None
        for word in side.words
    ]
    tokens = np.flatnonzero(np.array(is_listed, bool)[side.tokens.rows])
    return Spans(tokens, tokens + 1)


def _entry_of(span: Span, listed: str, glossary: BaseGlossary) -> Entry | None:
    """Of a noun and a verb that are spelt alike, the tag chooses."""
    pos = span[-1].pos_ if len(span) == 1 and span[-1].pos_ in ("VERB", "ADJ") else "NOUN"
    fitting = (glossary.get(text, pos=pos) for text in (listed, span.lemma_))
    return next(filter(None, fitting), None) or glossary.get(listed) or glossary.get(span.text)


def write_entries(doc: Doc, listed: dict[tuple[int, int], str], glossary: BaseGlossary) -> None:
    """listed: By a span's start and end in tokens, the glossary's term that it was found by."""
    doc.user_data[_KEY] = [
        (span.start_char, span.end_char, asdict(entry))
        for span in doc.spans[TERMS_KEY]
        if (entry := _entry_of(span, listed.get((span.start, span.end), span.text), glossary))
    ]


def _get_entry(span: Span) -> Entry | None:
    place, stored = (span.start_char, span.end_char), span.doc.user_data.get(_KEY, ())
    return next((Entry.from_record(x) for start, end, x in stored if (start, end) == place), None)


Span.set_extension("entry", getter=_get_entry, force=True)
