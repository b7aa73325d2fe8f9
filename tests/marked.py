"""Glossaries from pairs that are aligned by their markup, so that no aligner has a say.

Square brackets hold a term and its translation. Words with the same number, as in "wheel1" and
"Rad1", are linked. Where a pair has no numbers, the last words in the brackets are.
"""

import re
from functools import cache

from spacy.tokens import Doc

import spacy_termalign as termalign
from spacy_termalign.components.building import source_language
from spacy_termalign.lang.tokenizers import blank_language


@cache
def _language(lang):
    return source_language(lang) if lang == "en" else blank_language(lang, "")


def _read(marked, lang):
    """The Doc, the Span in brackets, and the index of each numbered token."""
    text, offsets, numbers = "", [], {}
    for piece in re.split(r"([][]|(?<=[^\W\d])\d\b)", marked):
        if piece in ("[", "]"):
            offsets.append(len(text))
        elif re.fullmatch(r"\d", piece):
            numbers[piece] = len(text) - 1
        else:
            text += piece
    doc = _language(lang)(text)
    tokens = {n: doc.char_span(k, k + 1, alignment_mode="expand").start for n, k in numbers.items()}
    return doc, doc.char_span(*offsets), tokens


def aligned(source, target, lang) -> Doc:
    (doc, term, ours), (other, translation, theirs) = _read(source, "en"), _read(target, lang)
    doc._.target = other
    words = [(ours[n], theirs[n]) for n in ours] or [(term.end - 1, translation.end - 1)]
    termalign.set_alignment(doc, words=words, terms=[(term, translation)])
    doc.user_data["termalign"]["languages"] = ["en", lang]
    return doc


def glossary_of(lang, *pairs, **limits):
    return termalign.Glossary.from_docs((aligned(*pair, lang) for pair in pairs), **limits)


def entries_of(lang, *pairs):
    """Each term with its translation."""
    glossary = glossary_of(lang, *pairs, min_count=1, min_score=0)
    return {entry.source: entry.target for entry in glossary}
