"""Letter case, frequencies and English number."""

import pytest

from spacy_termalign.lang import english
from spacy_termalign.lang.casing import capitalise, normal_form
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
