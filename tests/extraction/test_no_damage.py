"""An entry is never worse than what the text has."""

import pytest
from marked import entries_of

from spacy_termalign.lang.frequencies import general_frequencies
from spacy_termalign.lang.tokenizers import blank_language, installed_segmenter


@pytest.mark.parametrize(
    ("lang", "source", "target", "entry"),
    [
        (
            "de",
            "Now open the [Git1 directory2] again.",
            "Öffnen Sie das [Git1-Verzeichnis2] erneut.",
            ("Git directory", "Git-Verzeichnis"),
        ),
        (
            "de",
            "Please send an [email] to them.",
            "Bitte senden Sie eine [E-Mail] an sie.",
            ("email", "E-Mail"),
        ),
        (
            "de",
            "They inform the [European1 Parliament2] every year.",
            "Sie unterrichten das [Europäische1 Parlament2] jedes Jahr.",
            ("European Parliament", ("Europäisches Parlament", "Europäische Parlament")),
        ),
        (
            "fr",
            "Prices rose in the [United1 Kingdom2] last year.",
            "Les prix ont monté au [Royaume2-Uni1] cette année.",
            ("United Kingdom", "Royaume-Uni"),
        ),
        (
            "fr",
            "Those figures come from [UNESCO] and others.",
            "Ces chiffres viennent de l'[UNESCO] entre autres.",
            ("UNESCO", "UNESCO"),
        ),
        ("de", "They died of [MERS] there.", "Sie starben dort an [MERS].", ("MERS", "MERS")),
        ("nl", "Now close the [valve] slowly.", "Sluit nu de [klep] langzaam.", ("valve", "klep")),
        (
            "ru",
            "They keep away from an [infected1 animal2].",
            "Они держатся подальше от [инфицированного1 животного2].",
            ("infected animal", ("инфицированное животное", "инфицированного животного")),
        ),
        (
            "ru",
            "This shows the [nucleotide1 sequence2 homology3].",
            "Это показывает [гомологию3 нуклеотидных1 последовательностей2].",
            (
                "nucleotide sequence homology",
                (
                    "гомология нуклеотидных последовательностей",
                    "гомологию нуклеотидных последовательностей",
                ),
            ),
        ),
        ("ar", "He came with an [infection].", "جاء [بعدوى].", ("infection", "عدوى")),
        (
            "ar",
            "They took a [blood1 sample2].",
            "أخذوا [عينة2 الدم1].",
            ("blood sample", "عينة الدم"),
        ),
    ],
)
def test_case_and_form_are_the_texts_own_or_better(lang, source, target, entry):
    [(term, translation)] = entries_of(lang, *[(source, target)] * 3).items()
    assert term == entry[0]
    assert translation in (entry[1] if isinstance(entry[1], tuple) else [entry[1]])


@pytest.mark.parametrize(("lang", "word"), [("sr", "човек"), ("zh-Hant", "學校"), ("ar", "كِتاب")])
def test_frequencies_are_found_in_any_of_a_languages_spellings(lang, word):
    assert general_frequencies(lang).of(word) > 1e-5


def test_serbian_has_stop_words_in_latin_letters():
    assert [token.is_stop for token in blank_language("sr-Latn", "")("ali motor")] == [True, False]


def test_chinese_is_split_into_words_without_the_extra():
    tokens = [token.text for token in blank_language("zh", "wordfreq")("患者出现症状")]
    assert tokens == ["患者", "出现", "症状"] and installed_segmenter("zh")
