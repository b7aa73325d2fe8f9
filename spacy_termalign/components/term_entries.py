"""`Span._.entry`: the entry of a term, where a pipeline's terms are those of a glossary."""

from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, cast

from spacy.tokens import Doc, Span
from spacy.util import get_lang_class

from ..alignment.offsets import touched_tokens
from ..alignment.sides import TERMS_KEY
from ..alignment.span_groups import FoundSpans, current_spans
from ..checking.rules import Rule, rules_of
from ..checking.terms import TermMatcher
from ..glossary.glossary import BaseGlossary
from ..glossary.records import Entry
from ..glossary.termbase import ListedTermbase, concept_of

# In `doc.user_data`, each entry is stored as spaCy stores a Span's extension, under this and the
# term's start and end in characters. `Doc.from_docs` and `Span.as_doc` shift such keys.
_KEY = "._.", "termalign_entry"
_OLD_KEY = "termalign_entries"  # earlier releases stored a list of (start, end, entry)


class GlossaryMarker:
    """Marks a glossary's terms as a check finds them: in any inflection, and the longest first."""

    def __init__(self, glossary: BaseGlossary) -> None:
        self.glossary = glossary
        self._matcher: TermMatcher | None = None

    @cached_property
    def _rules(self) -> list[Rule]:
        glossary, concepts = self.glossary, []
        for entry in glossary:
            concept = concept_of(replace(entry, target=entry.target or entry.source, side="source"))
            # A file without parts of speech gives only nouns, so the translation is asked too.
            terms = (x._replace(pos=None) if x.pos == "NOUN" else x for x in concept.terms)
            concepts.append(concept._replace(terms=tuple(terms)))
        languages = glossary.source_lang, glossary.target_lang
        return rules_of([ListedTermbase("glossary", concepts)], languages)

    def _entry(self, span: Span, listed: str, *, is_conjugated: bool) -> Entry | None:
        """Return a term's entry. Between a noun and a verb, its inflection or its tag decides."""
        tag = "VERB" if is_conjugated else span[0].pos_ if len(span) == 1 else ""
        pos = tag if tag in ("VERB", "ADJ") else "NOUN"
        return self.glossary.get(listed, pos=pos) or self.glossary.get(listed)

    def mark(self, doc: Doc) -> None:
        """Set the Doc's terms unless it has some, and give each its entry."""
        if self._matcher is None:
            stop_words = get_lang_class(doc.lang_ or "xx").Defaults.stop_words
            self._matcher = TermMatcher(self._rules, self.glossary.source_lang, stop_words, {})
        found = {}
        for rule, characters, is_conjugated in self._matcher.find(doc.text):
            if span := doc.char_span(*characters, "TERM", alignment_mode="expand"):
                listed = self._rules[rule].text
                found[span.start, span.end] = self._entry(span, listed, is_conjugated=is_conjugated)
        if TERMS_KEY not in doc.spans:
            spans = (Span(doc, start, end, "TERM") for start, end in found)
            doc.spans[TERMS_KEY] = FoundSpans(doc, TERMS_KEY, spans)
        data = cast(dict[Any, Any], doc.user_data)
        for key in (_OLD_KEY, *_entry_keys(doc)):
            data.pop(key, None)
        for span in current_spans(doc, TERMS_KEY):
            if entry := found.get((span.start, span.end)) or self.glossary.get(span.text):
                data[*_KEY, span.start_char, span.end_char] = asdict(entry)


def _entry_keys(doc: Doc) -> list[Any]:
    return [key for key in list[Any](doc.user_data) if isinstance(key, tuple) and key[:2] == _KEY]


def get_entry(span: Span) -> Entry | None:
    doc, data = span.doc, cast(dict[Any, Any], span.doc.user_data)
    if record := data.get((*_KEY, span.start_char, span.end_char)):
        return Entry.from_record(record)
    # The term's tokens may have been merged with others since.
    for start, end, record in data.get(_OLD_KEY) or ((*x[2:], data[x]) for x in _entry_keys(doc)):
        is_within = span.start_char <= start and end <= span.end_char
        if is_within and touched_tokens(doc, start, end) == (span.start, span.end):
            return Entry.from_record(record)
    return None
