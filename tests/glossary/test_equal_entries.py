"""Entries that a review makes equal, in one target language and in several."""

from dataclasses import replace

import pytest

from spacy_termalign import Entry, Glossary
from spacy_termalign.formats.termbases.entries import concepts_of
from spacy_termalign.glossary.concepts import BaseTermbase, joined
from spacy_termalign.glossary.decisions import Decision, Ruling
from spacy_termalign.glossary.records import Example
from spacy_termalign.glossary.review import Review

EXAMPLES = tuple(Example(f"Mast {n}", f"Mast {n}", (0, 4), (0, 4)) for n in range(3))
POLE = Entry("pole", "Stange", 0.8, 9, 7, 0.9)
MAST = Entry("mast", "Mast", 0.9, 4, 4, 0.8, examples=EXAMPLES, target_gender="masculine")
LINK = {"acronym": "GPS", "long_form": "positioning system"}
LINKED = [Entry(term, term, 0.9, 3, 3, 0.9, **LINK) for term in ("positioning system", "GPS")]


def accept(term, source, target, synonyms=(), forbidden=(), **details):
    ruling = Ruling("accepted", source, target, synonyms, forbidden, details)
    return Decision(term, "source", "NOUN", (ruling,))


def reject(term):
    return Decision(term, "source", "NOUN", (Ruling("rejected", term, term),))


def reviewed(entries, *decisions, lang="de"):
    review = Review(list(decisions), ("en", lang))
    return Glossary("en", lang, review.apply(entries), review)


def terms(result):
    return [[term.text for term in concept.terms] for concept in concepts_of(result)]


def termbase(**glossaries):
    return BaseTermbase("en", joined(glossaries), glossaries)


@pytest.mark.parametrize("order", [1, -1])
def test_every_field_of_both_is_kept(order):
    typed = {"contexts": [["Step it.", ""]], "acronym": "MT", "target_gender": "neuter"}
    [entry] = reviewed(
        [POLE, MAST][::order],
        accept("pole", "mast", "Mast", ("Spiere", "Baum"), definition="Tall.", note="A.", **typed),
        accept("mast", "mast", "Mast", ("Pfahl",), ("Baum",), definition="Upright.", note="A."),
    )
    assert (entry.count, entry.definition, entry.note) == (4, "Upright. Tall.", "A.")
    assert (entry.synonyms, entry.forbidden) == (("Pfahl", "Spiere"), ("Baum",))
    assert (entry.acronym, entry.long_form, entry.target_gender) == ("MT", "mast", "neuter")
    assert [x.source for x in entry.examples] == ["Step it.", "Mast 0", "Mast 1"]


def test_no_typed_context_is_dropped():
    contexts = [[f"Ours {n}", ""] for n in range(5)]
    [entry] = reviewed(
        [POLE, MAST],
        accept("pole", "mast", "Mast", contexts=contexts[3:]),
        accept("mast", "mast", "Mast", contexts=contexts[:3]),
    )
    assert [[x.source, x.target] for x in entry.examples] == contexts


@pytest.mark.parametrize(("target", "synonyms"), [("mât", ()), ("perche", ("perche",))])
def test_entries_that_another_languages_edit_joins_are_merged(target, synonyms):
    french = [replace(POLE, target=target), replace(MAST, target="mât")]
    decisions = accept("pole", "pole", target, note="Un."), accept("mast", "mast", "mât", note="2.")
    [concept] = termbase(
        de=reviewed([POLE, MAST], accept("pole", "mast", "Mast")),
        fr=reviewed(french, *decisions, lang="fr"),
    )
    entry = concept.entries["fr"]
    assert (entry.target, entry.synonyms, entry.note) == ("mât", synonyms, "2. Un.")


def test_what_any_reviewer_says_of_the_source_term_is_kept():
    details = {"acronym": "MT", "pos": "PROPN", "contexts": [["Step it.", "Mâtez."]]}
    [concept] = termbase(
        de=reviewed([MAST], accept("mast", "mast", "Mast")),
        fr=reviewed([MAST], accept("mast", "mast", "mât", **details), lang="fr"),
    )
    first = concept.first
    assert (first.acronym, first.pos, first.examples[-1].source) == ("MT", "PROPN", "Step it.")


def test_a_renamed_term_does_not_follow_the_term_whose_name_it_took():
    decisions = accept("pole", "mast", "Stange"), accept("mast", "main mast", "Mast")
    result = termbase(de=reviewed([POLE, MAST], *decisions), fr=reviewed([POLE, MAST], lang="fr"))
    assert {x.term: x.entries["de"].target for x in result} == {
        "mast": "Stange",
        "main mast": "Mast",
    }


@pytest.mark.parametrize(("rejected", "kept"), [(0, 1), (1, 0)])
@pytest.mark.parametrize("is_accepted", [False, True])
def test_a_rejected_acronym_or_long_form_is_unlinked(rejected, kept, is_accepted):
    term = LINKED[kept].source
    accepted = [accept(term, term, term)] if is_accepted else []
    glossary = reviewed(LINKED, reject(LINKED[rejected].source), *accepted)
    assert (glossary[0].acronym, glossary[0].long_form) == ("", "")
    assert terms(glossary) == [[term, term]]
    french = reviewed([LINKED[kept]], accept(term, term, term), lang="fr")
    assert terms(termbase(fr=french, de=glossary)) == [[term] * 3]
