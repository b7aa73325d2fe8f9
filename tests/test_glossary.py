import re
from string import ascii_lowercase

import numpy as np
import pytest

import spacy_termalign as termalign
from spacy_termalign.alignment.conversion import side_from_docs
from spacy_termalign.components.pipeline import source_language
from spacy_termalign.components.tokenizers import blank_language
from spacy_termalign.glossary.glossary import build_glossary
from spacy_termalign.glossary.selection import Selection
from spacy_termalign.models.arrays import LINK, TRANSLATION, Ragged
from spacy_termalign.models.corpus import Corpus


def marked_side(texts, lang):
    """Each text has its term in square brackets."""
    nlp, docs = source_language(lang) if lang == "en" else blank_language(lang, ""), []
    for text in texts:
        doc = nlp(re.sub(r"[][]", "", text))
        doc.spans["terms"] = [doc.char_span(text.index("["), text.index("]") - 1)]
        docs.append(doc)
    return side_from_docs(docs, lang)


def glossary_of(lang, *pairs, listed=None, **limits):
    """The entries for pairs that are aligned by their brackets."""
    source, target = (
        marked_side([p[k] for p in pairs], code) for k, code in enumerate(("en", lang))
    )
    rows = np.array([(*span, 1, True, 0, 0) for span in target.terms.rows.tolist()], TRANSLATION)
    source.translations, target.terms = Ragged(source.terms.offsets, rows), None
    return build_glossary(
        Corpus(source, target, links=Ragged.empty(len(pairs), LINK)),
        Selection(**limits),
        listed=listed,
    )


def only_entry(lang, *pairs):
    [entry] = glossary_of(lang, *pairs, min_score=0)
    return entry.source, entry.target


@pytest.fixture(scope="module")
def glossary(docs):
    return termalign.Glossary.from_docs(iter(docs))


def test_the_sample_gives_its_terms_in_dictionary_form(glossary):
    found = {entry.source: entry.target for entry in glossary}
    wanted = {
        "robotic mower": "Mähroboter",
        "charging station": "Ladestation",
        "drive wheel": "Antriebsrad",
        "working area": "Arbeitsbereich",
        "secondary area": "Nebenfläche",
        "screw": "Schraube",
        "PIN code": "PIN-Code",
        "low-voltage cable": "Niederspannungskabel",
    }
    assert {term: found.get(term) for term in wanted} == wanted
    assert glossary[0].source == "robotic mower" and len(found) == len(glossary)


def test_parts_of_compounds_one_offs_and_numbers_are_left_out(glossary):
    sources = {entry.source for entry in glossary}
    assert not sources & {"boundary", "disc", "theft", "molehill", "blades"}
    assert not any(re.search(r"\d", source) for source in sources)


def test_every_entry_has_counts_and_an_example(glossary):
    for entry in glossary:
        assert 0.4 <= entry.score <= 1 and 1 <= entry.pair_count <= entry.count
        example = entry.examples[-1]
        term = example.source[slice(*example.source_span)]
        translation = example.target[slice(*example.target_span)]
        assert term[:2].lower() == entry.source[:2].lower()
        assert translation[:1].lower() == entry.target[:1].lower()


def test_limits_move_the_line(docs, glossary):
    assert termalign.Glossary.from_docs(docs, top=5).entries == glossary.entries[:5]
    assert "molehill" in [e.source for e in termalign.Glossary.from_docs(docs, min_count=1)]
    sure = termalign.Glossary.from_docs(docs, min_score=0.9)
    assert sure.entries == [entry for entry in glossary if entry.score >= 0.9] != []


def test_no_docs_give_an_empty_glossary():
    assert len(termalign.Glossary.from_docs([])) == 0


def test_the_singular_wins_over_a_more_frequent_plural():
    plural = "Delete the [cells].", "Löschen Sie die [Zellen]."
    singular = "Delete the [cell].", "Löschen Sie die [Zelle]."
    assert only_entry("de", plural, plural, plural, singular) == ("cell", "Zelle")


def test_a_term_known_only_in_the_plural_stays_plural_on_both_sides():
    pair = "Wear the [gloves].", "Tragen Sie die [Handschuhe]."
    assert only_entry("de", pair, pair) == ("gloves", "Handschuhe")


@pytest.mark.parametrize(
    ("lang", "oblique", "base"),
    [
        ("de", "Farbe des [Umgebungslichts]", "Das [Umgebungslicht] ist an"),
        ("ru", "Цвет [лампы]", "Эта [лампа] горит"),
    ],
)
def test_the_base_form_wins_over_a_more_frequent_case(lang, oblique, base):
    pairs = [("The colour of the [light]", oblique)] * 2 + [("The [light] is on", base)]
    assert only_entry(lang, *pairs) == ("light", re.search(r"\[(.*)\]", base)[1])


def test_the_subjects_form_is_learnt_where_there_is_no_lemma_table():
    nouns = {"cursor": "δρομέα", "printer": "εκτυπωτή", "table": "πίνακα", "user": "χρήστη"}
    pairs = []
    for english, greek in nouns.items():
        pairs += [(f"The [{english}] is new.", f"Ο [{greek}ς] είναι νέος.")] * 4
        pairs += [(f"Say the name of the [{english}].", f"Πείτε το όνομα του [{greek}].")] * 6
    found = {entry.source: entry.target for entry in glossary_of("el", *pairs)}
    assert found == {english: f"{greek}ς" for english, greek in nouns.items()}


def test_capitals_of_position_go_and_real_ones_stay():
    initial = "[Tray] is open.", "[Vassoio] aperto."
    inside = "Open the [tray].", "Apri il [vassoio]."
    assert only_entry("it", initial, initial, inside) == ("tray", "vassoio")
    acronym = "Use the [USB port].", "Usa la [porta USB]."
    assert only_entry("it", acronym, acronym) == ("USB port", "porta USB")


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


def test_occurrences_together_decide_where_a_translation_ends():
    whole, cut = "Apri il [piè di pagina].", "Apri il [piè] di pagina."
    pairs = [("Open the [footer].", text) for text in (cut, cut, cut, whole)]
    assert only_entry("it", *pairs) == ("footer", "piè di pagina")


def test_a_word_that_was_cut_in_a_script_without_spaces_is_completed():
    texts = ["我发[热]。", "他也发[热]了。", "发[热]很常见。", "有发[热]吗？"]
    assert only_entry("zh", *(("I have a [fever].", text) for text in texts)) == ("fever", "发热")


NOUNS = [(f"Use the [part{c}] now.", f"Nehmen Sie das [Teil{c}] jetzt.") for c in ascii_lowercase]


def german_entries(*pairs):
    """Among enough nouns to show that the language writes them with a capital."""
    glossary = glossary_of("de", *NOUNS, *pairs, min_score=0)
    return {entry.source: entry.target for entry in glossary}


def test_a_loanword_has_its_capital_and_its_singular():
    entries = german_entries(
        *[("Use git [branch] here.", "Nutzen Sie git [branch] hier.")] * 3,
        *[("Delete the [branch] now.", "Löschen Sie den [Branch] jetzt.")] * 3,
        *[("The name of the [tag].", "Der Name des [Tags].")] * 3,
        *[("Sign the [tag] now.", "Signieren Sie das [Tag] jetzt.")] * 3,
    )
    assert (entries["branch"], entries["tag"]) == ("Branch", "Tag")


def test_a_german_noun_phrase_ends_in_its_noun_but_a_label_need_not():
    entries = german_entries(
        *[("Add the [protocol header].", "Den [Protokollkopf hinzufügen].")] * 3,
        *[("Use the [untracked cache].", "Den [Cache für unversionierte] Dateien nutzen.")] * 3,
        *[("Choose [Protect Sheet] now.", "Wählen Sie [Tabelle schützen] aus.")] * 3,
    )
    assert entries["protocol header"] == "Protokollkopf"
    assert entries["untracked cache"] == "Cache für unversionierte Dateien"
    assert entries["Protect Sheet"] == "Tabelle schützen"


def test_a_command_that_is_only_copied_ranks_below_a_rarer_term():
    entries = german_entries(
        *[("Run [git rebase] first.", "Erst [git rebase] ausführen.")] * 6,
        *[("Set the [submodule path].", "Den [Submodulpfad] setzen.")] * 3,
    )
    assert list(entries) == ["submodule path", "git rebase"]
