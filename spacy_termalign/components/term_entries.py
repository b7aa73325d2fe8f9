"""`Span._.entry`: the entry of a term, where a pipeline's terms are those of a glossary."""

from dataclasses import asdict, replace
from functools import cached_property

from spacy.tokens import Doc, Span
from spacy.util import get_lang_class

from ..alignment.sides import TERMS_KEY
from ..checking.rules import Rule, rules_of
from ..checking.terms import TermMatcher
from ..glossary.glossary import BaseGlossary
from ..glossary.records import Entry
from ..glossary.termbase import ListedTermbase, concept_of

# In `doc.user_data`, as plain values: each term's start and end in characters, and its entry.
_KEY = "termalign_entries"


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
            doc.spans[TERMS_KEY] = [Span(doc, start, end, "TERM") for start, end in found]
        doc.user_data[_KEY] = [
            (span.start_char, span.end_char, asdict(entry))
            for span in doc.spans[TERMS_KEY]
            if (entry := found.get((span.start, span.end)) or self.glossary.get(span.text))
        ]


def _get_entry(span: Span) -> Entry | None:
    place, stored = (span.start_char, span.end_char), span.doc.user_data.get(_KEY, ())
    return next((Entry.from_record(x) for start, end, x in stored if (start, end) == place), None)


Span.set_extension("entry", getter=_get_entry, force=True)
