import re

import pytest
import spacy
from spacy.tokens import Doc
from spacy_termalign.extraction.ranking import c_values

import spacy_termalign as termalign
from spacy_termalign.jobs.terms import find_terms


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


def ranked(*texts, keep_phrases=False):
    terms = find_terms(list(texts), "en")
    return [term.text for term in terms.ranked(2, keep_phrases=keep_phrases)]


def test_terms_that_only_recur_inside_a_longer_one_or_under_wrong_tags_are_found():
    texts = [
        "Replace the engine oil filter.",
        "Position 3 - Drive Shaft Boots",
        "The drive is on.",
        "Stop the drive.",
    ]
    assert {"oil filter", "drive shaft", "drive shaft boot"} <= set(ranked(*texts * 2))


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("Apply a large torque to the nut, and check the torque.", "large torque"),
        ("An inexperienced rider may fall, like any rider.", "inexperienced rider"),
        ("Look at these: Disc brakes Drum brakes, and the drum.", "brake drum brakes"),
    ],
)
def test_what_is_no_term_is_left_out_unless_it_is_asked_for(text, phrase):
    assert phrase not in ranked(text, text) != []
    assert phrase in ranked(text, text, keep_phrases=True)


def test_an_everyday_word_is_left_out_unless_the_text_is_about_it(pairs):
    texts = [pair.source for pair in pairs]
    assert "time" not in ranked(*texts) and "time" in ranked(*texts, keep_phrases=True)
    assert "time" in ranked(*["The time is shown."] * 2)


def test_c_value_discounts_a_term_by_the_commonest_that_holds_it():
    counts = {
        ("contact", "lens"): 10,
        ("soft", "contact", "lens"): 4,
        ("contact", "lens", "case"): 2,
    }
    assert c_values(counts) == {**counts, ("contact", "lens"): 10 - 4}


def test_everyday_words_do_not_head_the_list(pairs):
    texts = [pair.source for pair in pairs] + ["See the example for more information."] * 40
    terms = find_terms(texts, "en")
    ranked = [term.text for term in terms.ranked(2, keep_phrases=True)]
    assert {"robotic mower", "boundary wire", "charging station"} <= set(ranked[:5])
    assert min(ranked.index("information"), ranked.index("example")) > 10
