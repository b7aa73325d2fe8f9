"""Verbs, adjectives and acronyms, from raw text to the files."""

import json

import pytest
from lxml import etree

import spacy_termalign as termalign

THINGS = [
    ("the file", "die Datei"),
    ("the archive", "das Archiv"),
    ("the folder", "den Ordner"),
    ("the table", "die Tabelle"),
]
FRAMES = [
    ("You cannot merge {}.", "Sie können {} nicht zusammenführen."),
    ("We must merge {} now.", "Wir müssen {} jetzt zusammenführen."),
    ("Do you want to merge {}?", "Wollen Sie {} zusammenführen?"),
    ("Do you want to open {}?", "Wollen Sie {} öffnen?"),
    ("We must open {} now.", "Wir müssen {} jetzt öffnen."),
    ("You cannot read {}.", "Sie können {} nicht lesen."),
    ("The merge changes {}.", "Der Merge ändert {}."),
    ("A merge needs {}.", "Ein Merge braucht {}."),
    ("Please append {}.", "Fügen Sie {} hinzu."),
    ("We append {} later.", "Wir fügen {} später hinzu."),
    ("A recursive search finds {}.", "Eine rekursive Suche findet {}."),
    ("The recursive mode reads {}.", "Der rekursive Modus liest {}."),
    ("The ACL protects {}.", "Die ZKL schützt {}."),
]
DEFINITIONS = [
    ("Edit the access control list (ACL).", "Bearbeiten Sie die Zugriffskontrollliste (ZKL)."),
    ("An access control list is short.", "Eine Zugriffskontrollliste ist kurz."),
    ("The access control list is empty.", "Die Zugriffskontrollliste ist leer."),
]
PAIRS = [(a.format(x), b.format(y)) for a, b in FRAMES for x, y in THINGS] + DEFINITIONS


@pytest.fixture(scope="module")
def trained():
    nlp = termalign.blank("en", "de")
    termalign.train(nlp, PAIRS)
    return nlp


@pytest.fixture(scope="module")
def glossary(trained):
    return termalign.extract(trained, PAIRS)


def entries(glossary):
    return {(entry.source, entry.pos): entry.target for entry in glossary}


@pytest.mark.parametrize(
    ("term", "pos", "translation"),
    [
        ("merge", "NOUN", "Merge"),
        ("merge", "VERB", "zusammenführen"),
        ("append", "VERB", "hinzufügen"),
        ("recursive", "ADJ", "rekursiv"),
        ("ACL", "NOUN", "ZKL"),
    ],
)
def test_each_class_has_its_own_entry_in_its_own_dictionary_form(glossary, term, pos, translation):
    assert entries(glossary)[term, pos] == translation


def test_a_verbs_translation_is_no_rival_of_the_nouns(glossary):
    assert [entry.rivals for entry in glossary if entry.source == "merge"] == [(), ()]


def test_parts_of_speech_can_be_picked(trained, glossary, cli):
    picked = termalign.extract(trained, PAIRS, pos=["verb,ADJ"])
    assert picked.entries == [entry for entry in glossary if entry.pos in ("VERB", "ADJ")]
    assert "ADJ" in cli("extract", "absent.tmx", "--pos", "ADV", status=1).err


def test_an_acronym_and_its_long_form_are_one_concept(glossary, tmp_path):
    sources = [entry.source for entry in glossary]
    long, short = glossary.entries[sources.index("ACL") - 1 :][:2]
    assert (long.acronym, long.long_form) == (short.acronym, short.long_form)
    assert (long.source, long.acronym) == ("access control list", "ACL")
    glossary.to_disk(tmp_path / "g.tbx")
    [concept] = etree.parse(tmp_path / "g.tbx").xpath("//termEntry[.//term='ACL']")
    assert concept.xpath(".//term/text()") == [long.source, "ACL", "Zugriffskontrollliste", "ZKL"]
    assert concept.xpath(".//termNote[@type='termType']/text()") == ["fullForm", "acronym"]


def test_a_noun_and_a_verb_have_different_ids_in_tbx(glossary, tmp_path):
    glossary.to_disk(tmp_path / "g.tbx")
    concepts = etree.parse(tmp_path / "g.tbx").xpath("//termEntry[.//term='merge']")
    classes = {x.findtext(".//termNote"): x.get("id") for x in concepts}
    assert classes.keys() == {"noun", "verb"} and "-" not in "".join(classes.values())


def test_deepl_gets_each_source_once_in_its_commonest_use(tmp_path):
    noun = termalign.Entry("delete", "Löschung", 0.9, 2, 2, 0.9)
    verb = termalign.Entry("delete", "löschen", 0.9, 9, 9, 0.5, pos="VERB")
    termalign.Glossary("en", "de", [noun, verb]).to_disk(path := tmp_path / "g.tsv", preset="deepl")
    assert path.read_text("utf8") == "delete\tlöschen\n"


@pytest.mark.parametrize(
    ("decision", "left"),
    [
        ({"target": "Merge"}, "VERB"),  # as a release without parts of speech wrote it
        ({"target": "zusammenführen", "pos": "VERB"}, "NOUN"),
    ],
)
def test_a_decision_is_about_one_part_of_speech(trained, write, decision, left):
    rejected = {"term": "merge", "side": "source", "status": "rejected", "source": "merge"}
    head = {"format": "termalign-review", "version": 2 + ("pos" in decision)}
    data = head | {"source_lang": "en", "target_lang": "de", "decisions": [rejected | decision]}
    glossary = termalign.extract(trained, PAIRS, review=write("d.json", json.dumps(data)))
    assert [entry.pos for entry in glossary if entry.source == "merge"] == [left]


def test_the_page_downloads_what_the_job_writes(trained, glossary, visit, tmp_path):
    glossary.to_disk(tmp_path / "review.html")
    page = visit(tmp_path / "review.html")
    page.keyboard.press("Shift+A")
    for button, name in (("Decisions", "d.json"), ("as TBX", "page.tbx"), ("as CSV", "page.csv")):
        with page.expect_download() as started:
            page.get_by_role("button", name=button).click()
        started.value.save_as(tmp_path / name)
    accepted = termalign.extract(trained, PAIRS, review=tmp_path / "d.json", only="accepted")
    assert entries(accepted) == entries(glossary)
    for suffix in ("tbx", "csv"):
        accepted.to_disk(path := tmp_path / f"job.{suffix}")
        assert path.read_bytes() == (tmp_path / f"page.{suffix}").read_bytes()
