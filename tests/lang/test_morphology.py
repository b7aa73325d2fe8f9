"""The learnt analyser and ranker, and what `check` and `extract` make of them."""

import pytest
from marked import entries_of

import spacy_termalign as termalign
from spacy_termalign.lang.lexicon import load_lexicon
from spacy_termalign.lang.morphology.analyser import analyser_of
from spacy_termalign.lang.morphology.compounds import Compounds
from spacy_termalign.lang.morphology.model import ANY_LANGUAGE, Weights


def test_an_ambiguous_word_has_several_readings_with_the_likeliest_first():
    readings = analyser_of("de").readings("schrauben")
    assert {(x.lemma, x.pos) for x in readings} >= {("schraube", "NOUN"), ("schrauben", "VERB")}
    probabilities = [reading.probability for reading in readings]
    assert probabilities == sorted(probabilities, reverse=True)
    assert 0.8 < sum(probabilities) <= 1


LEMMAS = [
    ("de", "NOUN", "bremsklötze", "bremsklotz"),
    ("de", "NOUN", "mähroboterbremsklötze", "mähroboterbremsklotz"),
    ("de", "NOUN", "aluminiumrädern", "aluminiumrad"),
    ("de", "NOUN", "leitkabels", "leitkabel"),
    ("de", "NOUN", "schrauben", "schraube"),
    ("de", "NOUN", "tablette", "tablette"),
    ("de", "VERB", "ausschalten", "ausschalten"),
    ("de", "VERB", "gelöscht", "löschen"),
    ("de", "ADJ", "elastischen", "elastisch"),
    ("fr", "NOUN", "travaux", "travail"),
    ("fr", "NOUN", "vannes", "vanne"),
    ("fr", "VERB", "sélectionnez", "sélectionner"),
    ("fr", "ADJ", "incorrectes", "incorrect"),
    ("lv", "NOUN", "bremžu", "bremze"),
    ("lv", "NOUN", "šķidruma", "šķidrums"),
]


def test_most_lemmas_are_right():
    """The model is statistical, and the lexicon has only one lemma for each form."""
    found = {(word, lemma): analyser_of(lang).lemma(word, pos) for lang, pos, word, lemma in LEMMAS}
    wrong = {word: got for (word, lemma), got in found.items() if got != lemma}
    assert len(wrong) <= 0.2 * len(LEMMAS), wrong


@pytest.mark.parametrize(
    ("word", "other", "is_same"),
    [
        ("password", "passwort", False),
        ("unabhängig", "handy", False),
        ("kontrolle", "rolle", False),
        ("passwörter", "passwort", True),
        ("handys", "handy", True),
        ("bremsklötzen", "bremsklotzes", True),
        ("gelöscht", "löschen", True),
    ],
)
def test_only_inflections_are_the_same_word(word, other, is_same):
    same_word = analyser_of("de").same_word
    assert same_word(word, other) == same_word(other, word) == is_same


@pytest.mark.parametrize(("word", "n_findings"), [("Kontrolle", 1), ("Papierrolle", 0)])
def test_check_accepts_a_compound_but_not_a_word_that_only_ends_alike(word, n_findings):
    pair = "Replace the roller.", f"Die {word} ersetzen."
    assert (
        len(termalign.check(termalign.blank("en", "de"), [pair], {"roller": "Rolle"})) == n_findings
    )


@pytest.mark.parametrize(("word", "head"), [("Leitkabel", "kabel"), ("Leitkabels", "kabels")])
def test_a_compound_is_cut_between_its_words(word, head):
    """The lexicon has "Abels" too."""
    compounds = Compounds(load_lexicon("de"), {})
    best = max(compounds.places(word), key=lambda n: compounds.score(word, n) or 0)
    assert word[best:] == head


def test_a_term_is_linked_to_a_whole_part_of_a_compound(docs):
    links = ((doc, link) for doc in docs for link in doc._.alignment.terms if link.target)
    parts = {doc._.target.text[slice(*link.target_chars)] for doc, link in links}
    assert "Leitkabels" in parts and parts.isdisjoint({"abel", "abels", "Leitk"})


@pytest.mark.parametrize(("lang", "word"), [("cs", "projekt"), ("sv", "sida")])
def test_a_noun_that_ends_like_an_infinitive_is_a_noun(lang, word):
    analyser = analyser_of(lang)
    assert analyser.readings(word)[0][:2] == (word, "NOUN")
    assert not analyser.is_infinitive(word)


@pytest.mark.parametrize(
    ("lang", "noun", "target", "entry"),
    [
        ("it", "conversion", "[conversione2 non valida1]", "conversione non valida"),
        ("it", "conversions", "[conversioni2 non valide1]", "conversione non valida"),
        ("fr", "conversion", "[conversion2 incorrecte1]", "conversion incorrecte"),
        ("fr", "conversions", "[conversions2 incorrectes1]", "conversion incorrecte"),
    ],
)
def test_an_adjective_agrees_with_its_noun(lang, noun, target, entry):
    pair = f"They found the [invalid1 {noun}2].", f"… {target}."
    assert entries_of(lang, pair, pair) == {"invalid conversion": entry}


def test_a_language_without_a_treebank_uses_the_language_independent_weights():
    analyser = analyser_of("et")
    assert analyser.weights == Weights.load(ANY_LANGUAGE)
    assert analyser.same_word("rattaid", "ratas") and not analyser.same_word("rehvid", "ratas")
    pair = "They need the [wheels].", "Neil on vaja [rattaid]."
    assert entries_of("et", pair, pair) == {"wheel": "ratas"}
