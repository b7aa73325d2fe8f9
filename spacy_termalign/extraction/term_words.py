"""What the whole text shows about the words on the side of the terms."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.vocabulary import Vocabulary
from ..lang import english
from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import analyser_of
from ..terms.parts_of_speech import PosCounts, count_pos, retagged
from ..terms.phrases import NOUN_TAGS, learn_bases


class TermWords(NamedTuple):
    """Each field is by normal form.

    bases, verb_lemmas: What a word is listed under as a noun or an adjective, and as a verb.
    in_lower_case: The words that the text has without a capital.
    """

    pos_counts: PosCounts
    bases: dict[str, str]
    verb_lemmas: dict[str, str]
    in_lower_case: set[str]


def _bases(side: Vocabulary) -> dict[str, str]:
    """With the analyser's, where a pipeline has given back a noun as it was, or as no word."""
    bases = learn_bases(side)
    if side.is_tagged and not is_english(side.lang):
        analyser = analyser_of(side.lang)
        for word, form in zip(side.words, side.forms, strict=True):
            if word.tag not in NOUN_TAGS or analyser.known(form, True) in (None, bases.get(form)):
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
    for _, word, form in sorted(zip(side.counts.tolist(), side.words, side.forms, strict=True)):
        if word.tag == "VERB":
            lemma = normal_form(word.lemma, side.lang) or form
            if is_english(side.lang) and lemma not in english.listed_words("VERB"):
                lemma = max(sorted(english.verb_bases(form) & forms), key=len, default=form)
            elif infinitives and not lemma.endswith(infinitives):  # it was first tagged as a noun
                lemma = analyser_of(side.lang).lemma(form, "VERB")
            lemmas[form] = lemma
    return lemmas


def _retag(k: int, pos_counts: PosCounts, corpus: Corpus) -> tuple[Corpus, Vocabulary]:
    side = retagged(corpus.sides[k], pos_counts)
    side.prepare()
    if corpus.source is corpus.target:
        return Corpus.monolingual(side), side.count_words()
    # No later pass reads the evidence, and each would have to load it.
    source, target = (corpus.source, side) if k else (side, corpus.target)
    return replace(corpus, source=source, target=target, evidence=None), side.count_words()


def with_corrected_tags(
    corpus: PartitionedCorpus, k: int, pos_counts: PosCounts
) -> PartitionedCorpus:
    """Return the text in which each token of side k has the tag of its likeliest class."""
    partitions, words = corpus.partitions.map_and_add_up(partial(_retag, k, pos_counts))
    source, target = corpus.vocabularies
    vocabularies = (source, words) if k else (words, target)
    return replace(corpus, partitions=partitions, vocabularies=vocabularies)


def study_words(corpus: PartitionedCorpus, k: int) -> tuple[PartitionedCorpus, TermWords]:
    """The text with the tags of side k corrected, and what is then known of that side's words."""
    pos_counts = count_pos(corpus, k)
    corpus = with_corrected_tags(corpus, k, pos_counts)
    side = corpus.vocabularies[k]
    in_lower_case = {word.text for word in side.words}.intersection(side.forms)
    return corpus, TermWords(pos_counts, _bases(side), _verb_lemmas(side), in_lower_case)
