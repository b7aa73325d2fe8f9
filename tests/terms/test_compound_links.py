"""Term links that end inside a compound."""

import pytest
import spacy
from conftest import align
from spacy.tokens import DocBin

import spacy_termalign as termalign

PAIR = "Replace the wheel motor.", "Ersetzen Sie den Radmotor."


def part(doc, term):
    [link] = [link for link in doc._.alignment.terms if link.source.text == term]
    return link.target.text, doc._.target.text[slice(*link.target_chars)]


@pytest.fixture(scope="module")
def doc(nlp):
    return align(nlp, *PAIR)


def test_the_span_is_of_whole_tokens_and_the_characters_are_exact(doc):
    assert part(doc, "wheel motor") == ("Radmotor", "Radmotor")
    assert part(doc, "wheel") == ("Radmotor", "Rad")
    assert part(doc, "motor") == ("Radmotor", "motor")


def test_the_characters_survive_a_docbin(doc):
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    [loaded] = DocBin().from_bytes(data).get_docs(spacy.blank("en").vocab)
    assert part(loaded, "wheel") == ("Radmotor", "Rad")


def test_a_record_has_the_same_characters(nlp, doc):
    [record] = termalign.align(nlp, [PAIR])
    assert [term["target"] for term in record["terms"]] == [
        link.target_chars for link in doc._.alignment.terms
    ]


def test_a_term_is_translated_by_its_part_of_a_longer_compound(pairs):
    more = [
        ("These are gasoline engine oils.", "Dies sind Benzinmotoröle."),
        ("Store the gasoline engine oils.", "Lagern Sie die Benzinmotoröle."),
        ("Check the oils.", "Prüfen Sie die Öle."),
    ]
    nlp = termalign.blank("en", "de", terms=["gasoline engine"])
    [entry] = termalign.extract(nlp, [*pairs, *more])
    assert (entry.target, entry.target_forms) == ("Benzinmotor", ("Benzinmotor-",))
    assert entry.examples[0].target[slice(*entry.examples[0].target_span)] == "Benzinmotor"
