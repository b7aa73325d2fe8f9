"""The lexicon, and the lemmas and cuts that follow from it."""

import pytest
from simplemma.strategies.dictionaries import StreamDictionaryFactory

from spacy_termalign import TermalignError
from spacy_termalign.lang.lexicon import Lexicon, load_lexicon
from spacy_termalign.lang.morphology.analyser import analyser_of
from spacy_termalign.lang.morphology.compounds import Compounds


@pytest.mark.parametrize("lang", ["ms", "fa"])
def test_it_reads_what_simplemma_reads(lang):
    theirs, ours = StreamDictionaryFactory().get_dictionary(lang), load_lexicon(lang)
    assert dict(ours.sample(len(theirs) * 2)) == dict(theirs)
    assert all(ours.lemma(form) == lemma for form, lemma in theirs.items())
    assert [ours.lemma(word) for word in ("", "\t", "zzzzzz", "\ud800")] == [None] * 4


def test_a_lexicon_that_is_stored_backwards_reads_alike():
    lexicon = load_lexicon("sw")
    assert lexicon.lemma("vitabu") == "kitabu"
    assert all(lexicon.lemma(form) == lemma for form, lemma in lexicon.sample(100))


def test_a_language_without_one_has_an_empty_one():
    lexicon = load_lexicon("eu")
    assert not lexicon and "etxea" not in lexicon and not lexicon.capitalises_nouns
    assert load_lexicon("hr").lemma("knjige") == "knjiga"


def test_another_file_format_is_named():
    with pytest.raises(TermalignError, match=r"Install simplemma 2\.0"):
        Lexicon(b"something else")


def test_only_german_and_its_like_capitalise_nouns():
    assert [load_lexicon(lang).capitalises_nouns for lang in ("lt", "de")] == [False, True]


def test_an_unknown_compound_inflects_like_its_last_part():
    analyser, word = analyser_of("de"), "mähroboterbremsklötze"
    assert analyser.listed(word, True) is None
    assert analyser.known(word, True) == "mähroboterbremsklotz"


def test_an_unknown_word_inflects_like_those_that_end_alike():
    analyser = analyser_of("lv")
    assert analyser.known("ieplūdes", True) is None
    assert analyser.lemma("ieplūdes", "NOUN") == "ieplūde"


def first_part(compounds, word):
    return word[: max(compounds.places(word), key=lambda n: compounds.score(word, n) or 0)]


@pytest.mark.parametrize(
    ("word", "first"),
    [("Wartungsplan", "Wartungs"), ("Benzinmotor", "Benzin"), ("HTML-Quelle", "HTML-")],
)
def test_the_best_cut_of_a_compound(word, first):
    assert first_part(Compounds(load_lexicon("de"), {}), word) == first


def test_without_a_lexicon_the_text_gives_the_parts():
    assert first_part(Compounds(Lexicon(), {"brems": 1, "klotz": 1}), "Bremsklotz") == "Brems"
