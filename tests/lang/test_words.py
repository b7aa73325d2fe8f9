"""Letter case, frequencies, English number, and the model that learns endings."""

import pytest

from spacy_termalign.lang import english
from spacy_termalign.lang.casing import capitalise, normal_form
from spacy_termalign.lang.choice import Case, ChoiceModel
from spacy_termalign.lang.frequencies import general_frequencies


def test_turkish_has_two_letters_i():
    assert normal_form("İZİN ISITICI", "tr-TR") == "izin ısıtıcı"
    assert normal_form("INDEX", "de") == "index"
    assert (capitalise("izin", "tr"), capitalise("index", "de")) == ("İzin", "Index")


@pytest.mark.parametrize(
    ("lang", "word"), [("de", "für"), ("de", "größer"), ("es", "más"), ("el", "της")]
)
def test_frequencies_have_words_in_any_letters(lang, word):
    assert general_frequencies(lang).of(word) > 1e-5


def test_a_language_without_frequencies_has_no_common_word():
    assert general_frequencies("eu").of("eta") == 0


@pytest.mark.parametrize(
    ("plural", "singular", "has_one"),
    [
        ("wheels", "wheel", True),
        ("subdocuments", "subdocument", True),
        ("pliers", "plier", False),
        ("goods", "good", False),
        ("kubernetes", "kubernete", False),
    ],
)
def test_which_english_plurals_have_a_singular(plural, singular, has_one):
    assert english.has_singular(plural, singular, is_attested=False) == has_one


def test_a_choice_model_finds_the_shares_that_it_was_shown():
    options = [["a"], ["b"]]
    model = ChoiceModel([Case(["x"], options, [300, 100]), Case(["y"], options, [100, 900])], 0.01)
    assert model.probabilities(["x"], options) == pytest.approx([0.75, 0.25], abs=0.01)
    assert model.table([["y"], ["unseen"]], options)[:, 0] == pytest.approx([0.1, 0.5], abs=0.01)


def test_it_chooses_among_options_that_it_never_saw_together():
    cases = [Case(["x"], [["a"], ["b"]], [9, 1]), Case(["x"], [["b"], ["c"]], [9, 1])]
    first, last = ChoiceModel(cases).probabilities(["x"], [["a"], ["c"]])
    assert first > 0.9 > last


def test_a_plural_may_be_a_verb_too():
    forms = "urges", "stretches", "gaskets", "urge"
    assert list(map(english.may_be_third_person, forms)) == [True, True, False, False]
