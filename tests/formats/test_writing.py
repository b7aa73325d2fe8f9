import csv
import errno
import gc
import json
import os
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from conftest import SAMPLE
from lxml import etree
from translate.storage.tbx import tbxfile
from translate.storage.tmx import tmxfile

from spacy_termalign import Entry, Glossary, TermalignError
from spacy_termalign.formats.writing import write_files
from spacy_termalign.glossary.records import Example, Rival

EXAMPLE = Example("=R&D <cost>\x01", 'Die "FuE"-Kosten', (1, 4), (4, 16))
GLOSSARY = Glossary(
    "en",
    "de-AT",
    [
        Entry("R&D", "FuE", 0.9, 5, 3, 1.5, (Rival("Forschung", 2),), (EXAMPLE,)),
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
    with pytest.raises(TermalignError, match=r"use \.csv or \.xlsx"):
        GLOSSARY.to_disk(tmp_path / "g.doc")


def test_an_interrupted_write_leaves_the_old_file(write, tmp_path):
    def interrupted():
        yield "half"
        raise KeyboardInterrupt

    path = write("g.csv", "old")
    with pytest.raises(KeyboardInterrupt):
        write_files({path: interrupted()})
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_tbx_3_and_tmx_are_valid(tmp_path, public_data):
    schemas = public_data / "formats" / "schemas"
    GLOSSARY.to_disk(tmp_path / "g.tbx", tbx_version=3)
    GLOSSARY.to_disk(tmp_path / "g.tmx")
    GLOSSARY.to_disk(tmp_path / "two.tbx")
    etree.RelaxNG(file=schemas / "TBXcoreStructV03.rng").assertValid(
        etree.parse(tmp_path / "g.tbx")
    )
    etree.RelaxNG(file=schemas / "TBXBasicRNGV02.rng").assertValid(
        etree.parse(tmp_path / "two.tbx")
    )
    assert etree.DTD(schemas / "tmx14.dtd").validate(etree.parse(tmp_path / "g.tmx"))


@pytest.mark.parametrize(
    ("version", "schema"), [(2, "TBXBasicRNGV02.rng"), (3, "TBXcoreStructV03.rng")]
)
def test_tbx_with_statuses_is_valid(tmp_path, public_data, version, schema):
    entry = replace(GLOSSARY[0], synonyms=("F&E",), forbidden=("Forschung",))
    entry = replace(entry, target_gender="feminine", definition="Work.", note="Ask.")
    entry = replace(entry, acronym="R&D", long_form="research and development")
    replace(GLOSSARY, entries=[entry]).to_disk(tmp_path / "g.tbx", tbx_version=version)
    tree = etree.parse(tmp_path / "g.tbx")
    etree.RelaxNG(file=public_data / "formats" / "schemas" / schema).assertValid(tree)
    statuses = [note.text.partition("Term")[0] for note in tree.iter("{*}termNote")]
    assert statuses == [
        *("noun", "acronym", "noun", "fullForm"),
        # "Deprecated" would make translate-toolkit 3.19 drop the whole entry.
        *("feminine", "preferred", "admitted", "superseded"),
    ]


def test_withdrawn_language_codes_are_written_as_todays(tmp_path):
    for name in ("g.tbx", "g.tmx"):
        replace(GLOSSARY, source_lang="in", target_lang="iw-IL").to_disk(tmp_path / name)
        assert set(etree.parse(tmp_path / name).xpath("//@xml:lang")) == {"id", "he-IL"}


def test_translate_toolkit_reads_what_is_written(tmp_path):
    for name, store in (("g.tbx", tbxfile), ("g.tmx", tmxfile)):
        GLOSSARY.to_disk(tmp_path / name)
        first = store.parsefile(str(tmp_path / name)).units[0]
        assert (first.source, first.target) == ("R&D", "FuE") and "Score 0.90" in first.getnotes()


def test_xlsx_is_ready_for_review_has_no_formulas_and_no_date(tmp_path):
    GLOSSARY.to_disk(tmp_path / "g.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "g.xlsx").active
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:V3")
    assert sheet.column_dimensions["H"].width > sheet.column_dimensions["C"].width
    assert (sheet["H2"].value, sheet["H2"].data_type, sheet["C2"].value) == (
        "=R&D <cost>",
        "s",
        0.9,
    )
    with zipfile.ZipFile(tmp_path / "g.xlsx") as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}


def test_jsonl_has_whole_entries(tmp_path):
    GLOSSARY.to_disk(tmp_path / "g.jsonl")
    first = json.loads((tmp_path / "g.jsonl").read_text("utf8").splitlines()[0])
    assert first["rivals"] == [
        {"text": "Forschung", "count": 2, "example": None, "forms": [], "gender": ""}
    ]
    assert first["examples"][0]["source_span"] == [1, 4]


def test_presets_report_what_their_tools_cannot_take(tmp_path, caplog):
    terms = [
        ("#tag", "Marke"),
        (' "a"\tb\x07 ', "c"),
        ('"a" b', "d"),
        ("long", "ä" * 513),
        ("lost", ""),
    ]
    glossary = Glossary("en", "de", [Entry(*pair, 1.0, 1, 1, 1.0) for pair in terms])
    glossary.to_disk(tmp_path / "o.txt", preset="omegat")
    [first], *rows = (x.split("\t") for x in (tmp_path / "o.txt").read_text("utf8").splitlines())
    assert first.startswith("#") and first.endswith("-*- coding: utf-8 -*-")
    assert [row[0] for row in rows] == ['"a" b', '"a" b', "long"] and rows[0][2].startswith("Score")
    assert "for a comment: #tag" in caplog.text and "without a translation: lost" in caplog.text
    glossary.to_disk(tmp_path / "d.tsv", preset="deepl")
    glossary.to_disk(tmp_path / "d.csv", preset="deepl")
    assert (tmp_path / "d.tsv").read_bytes() == b'#tag\tMarke\n"a" b\tc\n'
    assert (tmp_path / "d.csv").read_bytes() == b'#tag,Marke\n"""a"" b",c\n'
    assert "over 1,024 bytes: long" in caplog.text and "better translation" in caplog.text


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("g.txt", {}, "--preset"),
        ("g.tbx", {"preset": "deepl"}, "needs a .tsv"),
        ("g.txt", {"preset": "trados"}, '"omegat", "deepl"'),
        ("g.csv", {"tbx_version": 3}, "needs a .tbx"),
    ],
)
def test_an_option_that_does_not_fit_the_file_is_refused(name, options, message, tmp_path):
    with pytest.raises(TermalignError, match=message):
        GLOSSARY.to_disk(tmp_path / name, **options)


def test_a_full_disk_leaves_the_old_file(write, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    path = write("g.xlsx", "old")
    with pytest.raises(TermalignError, match="No space left"):
        GLOSSARY.to_disk(path)
    assert path.read_text() == "old" and list(path.parent.iterdir()) == [path]


def test_no_input_is_overwritten_through_a_folder_or_a_link(cli, write, tmp_path):
    given = write("a.tsv", "lid\tDeckel\n")
    (tmp_path / "link.tsv").hardlink_to(given)
    assert "overwrite" in cli("convert", tmp_path, "-o", given, status=1).err
    assert "overwrite" in cli("convert", given, "-o", tmp_path / "link.tsv", status=1).err
    assert (
        "can't be written"
        in cli("convert", given, "-o", tmp_path / f"{'x' * 300}.tsv", status=1).err
    )


def test_an_earlier_glossary_serves_as_terms_dictionary_and_exclusions(cli, write, tmp_path):
    old = [tmp_path / name for name in ("old.xlsx", "old.tbx", "old.txt")]
    outputs = [x for path in old for x in ("-o", path)]
    cli("extract", SAMPLE, "--top", 3, "--preset", "omegat", "--tbx-version", 3, *outputs)
    listed = cli("extract", SAMPLE, "--terms", old[0], "--dictionary", old[2]).out
    assert len(listed.splitlines()) == 4 and "Mähroboter" in listed
    new = cli(
        "extract",
        SAMPLE,
        "--top",
        3,
        "--exclude",
        old[1],
        "--exclude",
        write("x.txt", "Guide-Wires"),
    )
    assert len(new.out.splitlines()) == 4 and "Left out 4 known terms" in new.err
    assert "Mähroboter" not in new.out and "Leitkabel" not in new.out


def test_a_cell_that_excel_cannot_hold_is_named(cli, write, tmp_path):
    given = write("a.tsv", f"lid\tDeckel\nlong\t{'😀' * 20_000}\n")
    assert "B3. A .csv file" in cli("convert", given, "-o", tmp_path / "a.xlsx").err
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active["B3"].value == "😀" * 16_383


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_entries", [1, 500])
def test_a_workbook_without_room_for_its_sheet_gives_a_message(n_entries, tmp_path):
    resource = pytest.importorskip("resource")
    glossary = Glossary("en", "de", [Entry("lid", "Deckel", 1.0, 1, 1, 1.0)] * n_entries)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.raises(TermalignError, match="TMPDIR"):
            glossary.to_disk(tmp_path / "a.xlsx")
        gc.collect()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(tmp_path.iterdir())
