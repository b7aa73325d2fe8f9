"""What earlier releases stored must open whole. The files in `stored` are never regenerated."""

import json
from zipfile import ZipFile

import pytest
import spacy
from conftest import ROOT
from spacy.tokens import DocBin

import spacy_termalign as termalign

VERSIONS = sorted((ROOT / "tests" / "stored").iterdir())
LAYERS = "words", "terms", "keywords", "sentences", "clauses"


def texts(doc):
    """Scores may be corrected by a later release, so only what is linked is compared."""
    return {
        layer: [[str(link.source), str(link.target)] for link in getattr(doc._.alignment, layer)]
        for layer in LAYERS
    }


def having(name):
    """A version has only the files whose format it changed."""
    folders = [folder for folder in VERSIONS if (folder / name).exists()]
    return pytest.mark.parametrize("folder", folders, ids=lambda folder: folder.name)


def expected(folder):
    return json.loads((folder / "expected.json").read_text("utf8"))


@having("pipelines.zip")
def test_pipelines(folder, tmp_path):
    with ZipFile(folder / "pipelines.zip") as archive:
        archive.extractall(tmp_path)
    for name, case in expected(folder).items():
        nlp = spacy.load(tmp_path / name)
        [doc] = nlp.pipe(termalign.pair_docs(nlp, [case["pair"]]))
        assert texts(doc) == case["links"], name
        if "associations" in case:
            found = termalign.word_dictionary(nlp, associations=True)
            assert [[pair.source, pair.target] for pair in found] == case["associations"]


@having("docs.spacy")
def test_docs(folder):
    docs = list(DocBin().from_disk(folder / "docs.spacy").get_docs(spacy.blank("xx").vocab))
    assert list(map(texts, docs)) == [case["links"] for case in expected(folder).values()]
    for doc in filter(lambda doc: doc._.alignment.words, docs):
        [link, *_] = doc._.alignment.words
        assert link.target.text in doc._.alignment.project([doc[:]])[0].text


@having("exceptions.json")
def test_exceptions(folder, nlp):
    pairs = [
        ("Clean the blade.", "Reinigen Sie die Klinge."),
        ("Replace the blade.", "Ersetzen Sie die Klinge."),
        ("Check the wheels.", "Prüfen Sie die Rollen."),
    ]
    glossary = {"blade": "Messer", "wheel": "Rad"}
    report = termalign.check(nlp, pairs, glossary, ignore=folder / "exceptions.json")
    assert [finding.source for finding in report] == ["Replace the blade."]


@having("decisions.json")
def test_decisions(folder, docs):
    glossary = termalign.Glossary.from_docs(docs, review=folder / "decisions.json")
    found = {entry.source: (entry.target, entry.status) for entry in glossary}
    assert found["guide wire"] == ("Suchkabel", "accepted") and "blade" not in found
    assert (("tighten", "anziehen") in [(e.source, e.target) for e in glossary]) == (
        folder.name >= "3"
    )
    assert found["battery"] == ("Akku", "new")
    [entry] = (e for e in glossary if e.source == "guide wire")
    if folder.name >= "4":
        details = entry.acronym, entry.target_gender, entry.definition, entry.examples[0].source
        assert details == ("GW", "neuter", "It leads the mower home.", "Lay the guide wire.")
    [marks] = [(e.synonyms, e.forbidden) for e in glossary if e.source == "guide wire"]
    assert marks == (((), ()) if folder.name == "1" else (("Führungskabel",), ("Leitkabel",)))
