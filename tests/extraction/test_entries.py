"""The glossary of the sample, and how votes become entries."""

import csv
import re

import pytest
from marked import entries_of, glossary_of

import spacy_termalign as termalign


@pytest.fixture(scope="module")
def glossary(docs):
    return termalign.Glossary.from_docs(iter(docs))


def test_the_sample_gives_its_terms_in_dictionary_form(glossary):
    found = {entry.source: entry.target for entry in glossary}
    wanted = {
        "robotic mower": "Mähroboter",
        "charging station": "Ladestation",
        "drive wheel": "Antriebsrad",
        "rain sensor": "Regensensor",
        "tighten": "festziehen",
        "screw": "Schraube",
        "PIN code": "PIN-Code",
        "switch off": "ausschalten",
    }
    assert {term: found.get(term) for term in wanted} == wanted
    assert glossary[0].source == "robotic mower"
    assert len({(entry.source, entry.pos) for entry in glossary}) == len(glossary)


def test_parts_of_compounds_one_offs_and_numbers_are_left_out(glossary):
    sources = {entry.source for entry in glossary}
    assert not sources & {"boundary", "supply", "theft", "molehill", "blades"}
    assert not any(re.search(r"\d", source) for source in sources)


def test_every_entry_has_counts_and_an_example(glossary):
    for entry in (entry for entry in glossary if entry.pos == "NOUN"):
        assert 0.4 <= entry.score <= 1 and 1 <= entry.pair_count <= entry.count
        example = entry.examples[-1]
        term = example.source[slice(*example.source_span)]
        translation = example.target[slice(*example.target_span)]
        assert term[:2].lower() == entry.source[:2].lower()
        assert any(form.startswith(translation) for form in entry.target_forms)


def test_limits_move_the_line(docs, glossary):
    assert termalign.Glossary.from_docs(docs, top=5).entries == glossary.entries[:5]
    assert "molehill" in [e.source for e in termalign.Glossary.from_docs(docs, min_count=1)]
    sure = termalign.Glossary.from_docs(docs, min_score=0.9)
    assert sure.entries == [entry for entry in glossary if entry.score >= 0.9] != []


def test_no_docs_give_an_empty_glossary():
    assert len(termalign.Glossary.from_docs([])) == 0


def test_spelling_variants_are_one_entry():
    texts = [
        "Type a [file name].",
        "Type a [file name].",
        "Type a [filename].",
        "See [file-names].",
    ]
    [entry] = glossary_of("de", *((text, "Der [Dateiname].") for text in texts))
    assert (entry.source, entry.count, entry.pair_count) == ("file name", 4, 4)


def test_rivals_are_counted_and_lower_the_confidence():
    usual, other = ("Draw a [border].", "Ein [Rahmen]."), ("Draw a [border].", "Eine [Umrandung].")
    [divided] = glossary_of("de", *[usual] * 3, *[other] * 2)
    [unanimous] = glossary_of("de", *[usual] * 5)
    assert (divided.target, list(map(str, divided.rivals))) == ("Rahmen", ["Umrandung (2)"])
    assert divided.score < 0.8 < unanimous.score


def test_an_entry_says_which_forms_the_text_has(glossary):
    entry = next(entry for entry in glossary if entry.source == "drive wheel")
    assert {"drive wheel", "drive wheels"} <= set(entry.source_forms)
    assert {"Antriebsrad", "Antriebsräder"} <= set(entry.target_forms)


def test_the_forms_and_the_grammar_follow_the_first_columns_of_a_table(glossary, tmp_path):
    glossary.to_disk(path := tmp_path / "glossary.csv")
    header, first, *_ = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert header[9:14] == ["source_forms", "target_forms", "pos", "acronym", "long_form"]
    assert first[10].split("; ") == list(glossary[0].target_forms) and first[11] == "NOUN"


def test_phrases_are_kept_if_they_or_everything_are_asked_for(docs, glossary):
    assert "time" not in [entry.source for entry in glossary]
    for limits in ({"keep_phrases": True}, {"min_score": 0}):
        assert "time" in [entry.source for entry in termalign.Glossary.from_docs(docs, **limits)]


def test_keeping_phrases_is_refused_where_it_has_no_effect(pairs):
    with pytest.raises(termalign.TermalignError, match="no effect"):
        termalign.extract(termalign.blank("en", "de", terms=["blade"]), pairs, keep_phrases=True)


def test_a_command_that_is_only_copied_scores_below_a_rarer_term():
    glossary = glossary_of(
        "de",
        *[("Run [git rebase] first.", "Erst [git rebase] ausführen.")] * 6,
        *[("Set the [submodule path].", "Den [Submodulpfad] setzen.")] * 3,
        keep_phrases=True,
    )
    scores = {entry.source: entry.score for entry in glossary}
    assert scores["git rebase"] < scores["submodule path"]


def test_a_vitamin_has_its_letter():
    texts = [
        ("Take one vitamin {} tablet daily.", "Nehmen Sie täglich eine Vitamin-{}-Tablette."),
        ("This vitamin {} tablet is white.", "Diese Vitamin-{}-Tablette ist weiß."),
        ("Never crush a vitamin {} tablet.", "Zerdrücken Sie nie eine Vitamin-{}-Tablette."),
    ]
    pairs = [(a.format(letter), b.format(letter)) for letter in "AC" for a, b in texts]
    glossary = termalign.extract(termalign.blank("en", "de"), pairs)
    found = {entry.source: entry.target for entry in glossary}
    assert found["vitamin A tablet"] == "Vitamin-A-Tablette"
    assert found["vitamin C tablet"] == "Vitamin-C-Tablette"


TURKISH = [
    *[("İşlem", "Operation"), ("İşlem bitti.", "The operation is over.")] * 2,
    *[("Işık", "Light"), ("Işık yanıyor.", "The light is on.")] * 2,
]


def test_listed_and_excluded_terms_are_compared_by_turkish_rules_of_case():
    terms = ["işlem", "IŞIK"]
    listed = termalign.extract(termalign.blank("tr", "en", terms=terms), TURKISH)
    assert {(e.source, e.target) for e in listed} == {("işlem", "operation"), ("IŞIK", "light")}
    found = termalign.extract(termalign.blank("tr", "en"), TURKISH, exclude=terms[1:])
    assert [entry.source for entry in found] == ["işlem"]


def test_a_negation_that_stands_apart_does_not_reverse_an_entry():
    apart = "The value is [unsigned].", "La valeur n'est pas du tout [signée]."
    together = "The value is [unsigned].", "La valeur est [non signée]."
    assert entries_of("fr", apart, apart, together)["unsigned"].startswith("non sign")
    stray = "The value is [valid].", "La valeur est [non valide]."
    plain = "The value is [valid].", "La valeur est [valide]."
    assert entries_of("fr", stray, *[plain] * 6)["valid"] == "valide"
