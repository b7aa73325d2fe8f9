import re

import pytest
import spacy
from spacy.tokens import Doc

import spacy_termalign as termalign


def finder(lang="en", **data):
    nlp = spacy.blank(lang)
    nlp.add_pipe("termalign_terms").initialize(nlp=nlp, **data)
    return nlp


def tagged(nlp, marked):
    """A Doc from "word/TAG" pairs; a tilde joins two tokens without a space."""
    words, tags, gaps = zip(*re.findall(r"([^ ~]+)/([A-Z]+)( |~|$)", marked), strict=True)
    return Doc(nlp.vocab, words=words, pos=list(tags), spaces=[gap == " " for gap in gaps])


def found(nlp, text):
    doc = nlp(text)
    return [span.text for span in doc.spans["terms"]]


@pytest.mark.parametrize(
    ("sentence", "terms"),
    [
        ("low/ADJ blood/NOUN pressure/NOUN falls/VERB", ["low blood pressure"]),
        ("the/DET angle/NOUN of/ADP attack/NOUN", ["angle of attack", "angle", "attack"]),
        ("a/DET drop/VERB~-/PUNCT~down/ADP list/NOUN", ["drop-down list"]),
        ("a/DET list/NOUN -/PUNCT view/NOUN", ["list", "view"]),
        ("a/DET USB/X cable/NOUN", ["USB cable"]),
        ("one/NUM vitamin/NOUN C/X tablet/NOUN", ["vitamin C tablet"]),
        ("one/NUM vitamin/NOUN A/DET tablet/NOUN", ["vitamin A tablet", "vitamin", "tablet"]),
        ("a/DET class/NOUN I/PRON device/NOUN", ["class I device", "class", "device"]),
        ("the/DET car/NOUN I/PRON bought/VERB", ["car"]),
        ("an/DET I/PRON~//SYM~O/PROPN error/NOUN", ["I/O error"]),
        ("the/DET rotating/VERB blade/NOUN", ["rotating blade", "blade"]),
        ("by/ADP rotating/VERB blades/NOUN", ["blades"]),
        ("several/ADJ other/ADJ trays/NOUN", ["trays"]),
        ("%/SYM~name/NOUN or/CCONJ {/PUNCT~user/NOUN~}/PUNCT or/CCONJ 12/NOUN", []),
    ],
)
def test_english_patterns(sentence, terms):
    nlp = finder()
    assert found(nlp, tagged(nlp, sentence)) == terms


def test_other_tagged_languages_have_patterns_too():
    nlp = finder("es")
    doc = tagged(nlp, "la/DET base/NOUN de/ADP datos/NOUN central/ADJ")
    assert found(nlp, doc) == ["base de datos central", "base", "datos central"]


def test_without_tags_terms_lie_between_stop_words_and_that_is_said(caplog):
    assert found(finder("de"), "Die rote Stopptaste und der Akku.") == ["rote Stopptaste", "Akku"]
    assert "No tagger for de" in caplog.text


def test_users_patterns_replace_the_bundled_ones():
    nlp = finder(patterns='TOOLS: saw drill\naction = [VERB !STOP]\naction "the"? TOOLS|/\\w+er/')
    doc = tagged(nlp, "use/VERB the/DET saw/NOUN ,/PUNCT a/DET hammer/NOUN or/CCONJ glue/NOUN")
    assert found(nlp, doc) == ["use the saw", "hammer"]


def test_patterns_replace_a_list_that_was_in_use():
    nlp, sentence = finder(terms=["saw"]), "a/DET sharp/ADJ saw/NOUN"
    assert found(nlp, tagged(nlp, sentence)) == ["saw"]
    nlp.get_pipe("termalign_terms").initialize(patterns="ADJ")
    assert found(nlp, tagged(nlp, sentence)) == ["sharp"]


@pytest.mark.parametrize(
    ("patterns", "message"),
    [
        ("NOUN\nNOUNS+", "line 2: NOUNS is no part of speech"),
        ("head", "line 1: 'head' is not defined"),
        ("(NOUN", "line 1: missing"),
        ("/(/", "line 1: missing"),
        ("NOUN & ADJ", "line 1: can't read '& ADJ'"),
        ("# nothing", "holds no pattern"),
    ],
)
def test_a_mistake_in_a_pattern_is_named(patterns, message):
    with pytest.raises(termalign.TermalignError, match=message):
        finder(patterns=patterns)


def test_listed_terms_are_found_in_any_case_number_or_hyphenation():
    nlp = termalign.blank("en", "de", terms=["check box", "box"])
    with nlp.select_pipes(enable=["termalign_tagger", "termalign_terms"]):
        terms = found(nlp, "Tick the Check-Box, and clear all check boxes in the dialog.")
    assert terms == ["Check-Box", "Box", "check boxes", "boxes"]


def test_a_phrase_seen_as_a_term_anywhere_is_found_everywhere():
    nlp = finder()
    nlp.add_pipe("termalign_target", first=True)
    mistagged = "then/ADV image/VERB size/VERB grows/VERB"
    assert found(nlp, tagged(nlp, mistagged)) == []
    termalign.train(nlp, [(tagged(nlp, "the/DET image/NOUN size/NOUN"), "x")])
    assert found(nlp, tagged(nlp, mistagged)) == ["image size"]


def test_a_learnt_pattern_only_finds_what_is_typical_of_the_training_text():
    nlp = finder(patterns="NOUN\nlearnt: VERB")
    nlp.add_pipe("termalign_target", first=True)
    sentence = "we/PRON rebase/VERB and/CCONJ go/VERB"
    assert found(nlp, tagged(nlp, sentence)) == []
    termalign.train(nlp, [(tagged(nlp, sentence), "x"), (tagged(nlp, "rebase/VERB it/PRON"), "y")])
    assert found(nlp, tagged(nlp, sentence)) == ["rebase"]
