import csv

import pytest
from lxml import etree

from spacy_termalign import Entry, Glossary, TermalignError
from spacy_termalign.formats.writing import write_text
from spacy_termalign.glossary.records import Example, Rival

EXAMPLE = Example("=R&D <cost>\x01", 'Die "FuE"-Kosten', (1, 4), (4, 16))
GLOSSARY = Glossary(
    "en",
    "de-AT",
    [
        Entry("R&D", "FuE", 0.9, 5, 3, 1.5, (Rival("Forschung", 2),), EXAMPLE),
        Entry("lost", "", 0.0, 0, 0, 0.0),
    ],
)


def test_csv_has_a_row_for_each_entry_and_no_formulas(tmp_path):
    GLOSSARY.to_disk(tmp_path / "g.csv")
    assert (tmp_path / "g.csv").read_bytes().startswith(b"\xef\xbb\xbfsource,target,score")
    with (tmp_path / "g.csv").open(encoding="utf-8-sig", newline="") as file:
        first, second = csv.DictReader(file)
    assert (first["target"], first["other_translations"]) == ("FuE", "Forschung (2)")
    assert first["source_example"].startswith("'=") and first["target_example"] == EXAMPLE.target
    assert (second["source"], second["target"]) == ("lost", "")


def test_tbx_has_both_languages_and_ids_that_depend_on_the_term_alone(tmp_path):
    GLOSSARY.to_disk(tmp_path / "all.tbx")
    Glossary("en", "de", GLOSSARY.entries[1:]).to_disk(tmp_path / "one.tbx")
    whole, part = etree.parse(tmp_path / "all.tbx"), etree.parse(tmp_path / "one.tbx")
    assert whole.xpath("//langSet/@xml:lang") == ["en", "de-AT", "en"]
    assert whole.xpath("//tig/term/text()") == ["R&D", "FuE", "lost"]
    assert whole.xpath("//termEntry/@id")[1:] == part.xpath("//termEntry/@id")


def test_tbx_is_valid(tmp_path, public_data):
    GLOSSARY.to_disk(tmp_path / "g.tbx")
    dtd = etree.DTD(public_data / "formats/schemas/TBXBasiccoreStructV02.dtd")
    assert dtd.validate(etree.parse(tmp_path / "g.tbx")), dtd.error_log


def test_an_unknown_extension_is_refused(tmp_path):
    with pytest.raises(TermalignError, match=r"use \.csv or \.tbx"):
        GLOSSARY.to_disk(tmp_path / "g.doc")


def test_an_interrupted_write_leaves_the_old_file(write, tmp_path):
    def interrupted():
        yield "half"
        raise KeyboardInterrupt

    path = write("g.csv", "old")
    with pytest.raises(KeyboardInterrupt):
        write_text(path, interrupted())
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
