"""What the whole text shows about the words on the side of the terms."""

from collections import Counter
from functools import partial
from typing import NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.vocabulary import Vocabulary
from ..lang import english
from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import analyser_of
from ..lang.phrases import HYPHENS
from ..numeric.counts import Counts
from ..terms.acronyms import find_definitions
from ..terms.parts_of_speech import CLASSES, NOUN, count_pos, retagged
from ..terms.phrases import NOUN_TAGS, Key, learn_bases
from .positions import in_headings, openings


class TermWords(NamedTuple):
    """pos_counts: The sum of `count_pos`.

    bases, verb_lemmas: What a normal form is listed under as a noun or an adjective, and as a verb.
    inside: By the id of a word's text, how often it stands where its letter case is its own.
    definitions: How often each acronym stands beside each long form, by their `term_name`.
    """

    pos_counts: Counts
    bases: dict[str, str]
    verb_lemmas: dict[str, str]
    inside: Counts
    definitions: Counter[tuple[str, str]]


def term_name(key: Key, word_class: int = NOUN) -> str:
    """What tells a term from all others. Its hash is the term's id.

    Open, hyphenated and closed compounds are one term: "file name", "filename".
    """
    name = "".join(key).replace(" ", "")  # a merged token has spaces
    return name if word_class == NOUN else f"{name}\t{CLASSES[word_class]}"


def _bases(side: Vocabulary) -> dict[str, str]:
    """With the analyser's, where a pipeline has given back a noun as it was, or as no word."""
    bases = learn_bases(side)
    if side.is_tagged and not is_english(side.lang):
        analyser = analyser_of(side.lang)
        for word, form in reversed(side.by_frequency(*NOUN_TAGS)):
            if analyser.known(form, True) in (None, bases.get(form)):
                continue
            base, lemma = bases.get(form, form), analyser.lemma(form, "NOUN")
            is_inflected = "Number=Plur" in word.morph or bases.get(lemma) == lemma
            if (
                is_inflected
                if base == form
                else not (base in bases or analyser.lexicon.is_listed(base))
            ):
                bases[form] = lemma
    return bases


def _verb_lemmas(side: Vocabulary) -> dict[str, str]:
    """The commonest for each form. An English one must be a known verb, or stand in the text."""
    lemmas, forms, infinitives = {}, set(side.forms), grammar_of(side.lang).infinitives
    for word, form in side.by_frequency("VERB"):
        lemma = normal_form(word.lemma, side.lang) or form
        if is_english(side.lang) and lemma not in english.listed_words("VERB"):
            lemma = max(sorted(english.verb_bases(form) & forms), key=len, default=form)
        elif infinitives and not lemma.endswith(infinitives):  # it was first tagged as a noun
            lemma = analyser_of(side.lang).lemma(form, "VERB")
        lemmas[form] = lemma
    return lemmas


def _survey(k: int, corpus: Corpus) -> tuple[Counts, Counts, Counter[tuple[Key, Key]]]:
    """Count the words' classes, their spellings inside a sentence, and the defined acronyms."""
    side = corpus.sides[k]
    is_inside = ~in_headings(side) & ~openings(side)
    inside = np.bincount(side.tokens.rows[is_inside], minlength=len(side.words))
    short, long = (
        [tuple(side.forms[n] for n in words) for words in spans.words(side)]
        for spans in find_definitions(side)
    )
    definitions = Counter(zip(short, long, strict=True))
    return count_pos(side), Counts.of(side.text_ids, inside), definitions


def _retag(k: int, pos_counts: Counts, corpus: Corpus) -> None:
    setattr(corpus, ("source", "target")[k], retagged(corpus.sides[k], pos_counts))
    corpus.evidence = None  # no later pass reads it, and each would have to load it


def with_corrected_tags(corpus: PartitionedCorpus, k: int, pos_counts: Counts) -> PartitionedCorpus:
    """Return the text in which each token of side k has the tag of its likeliest class."""
    return corpus.changed(partial(_retag, k, pos_counts), recount=[k])


def study_words(corpus: PartitionedCorpus, k: int) -> tuple[PartitionedCorpus, TermWords]:
    """Return the text with the tags of side k corrected, and what is known of that side's words."""
    pos_counts, inside, defined = corpus.add_up(partial(_survey, k))
    corpus = with_corrected_tags(corpus, k, pos_counts)
    side = corpus.vocabularies[k]
    bases, definitions = _bases(side), Counter[tuple[str, str]]()
    for pair, count in defined.items():
        short, long = (tuple(bases.get(x, x) for x in own if x not in HYPHENS) for own in pair)
        definitions[term_name(short), term_name(long)] += count
    return corpus, TermWords(pos_counts, bases, _verb_lemmas(side), inside, definitions)
