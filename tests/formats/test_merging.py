"""A client's termbase keeps all that it had."""

import csv

import openpyxl
import pytest
from conftest import SAMPLE
from lxml import etree

from spacy_termalign import Entry, Glossary, TermalignError
from spacy_termalign.formats.termbases.reading import read_pairs

FOUND = Glossary(
    "en",
    "de",
    [
        Entry("blades", "Messer", 0.9, 5, 5, 0.9),
        Entry("wheel", "Rad", 0.9, 5, 5, 0.9, target_gender="neuter"),
        Entry("lid", "Deckel", 0.9, 5, 5, 0.9, definition="It covers."),
    ],
)
MERGED = [("blade", "Klinge"), ("wheel", "Rad"), ("lid", "Deckel")]
TBX = """<?xml version="1.0" encoding="UTF-8"?>
<!-- Do not edit -->
<martif type="TBX" xml:lang="en-GB"><martifHeader><fileDesc>Ours</fileDesc></martifHeader><text><body>
<termEntry id="k1"><descrip type="definition">It <hi>cuts</hi>.</descrip>
<langSet xml:lang="en-GB"><ntig><termGrp><term>blade</term><termNote type="partOfSpeech">noun</termNote></termGrp></ntig></langSet>
<langSet xml:lang="de-AT"><tig><term>Klinge</term><termNote type="x-state">gold</termNote></tig></langSet>
</termEntry>
<termEntry id="k2"><langSet xml:lang="en-GB"><tig><term>wheel</term></tig></langSet>
<langSet xml:lang="fr"><tig><term>roue</term></tig></langSet></termEntry>
</body><back><refObjectList type="x"/></back></text></martif>
"""  # noqa: E501
ROWS = [
    ["No", "English", "Definition", "German", "Gender [de]", "French", "Owner"],
    ["1", "blade", "It cuts.", "Klinge", "", "lame", "R&D"],
    ["2", "wheel", "", "", "", "roue", ""],
]


def pairs_in(path):
    return read_pairs(path, ("en", "de"))


def test_tbx_stays_whole_and_gets_what_it_lacks(write, tmp_path):
    FOUND.to_disk(out := tmp_path / "out.tbx", merge=write("client.tbx", TBX))
    text = out.read_text("utf8")
    assert pairs_in(out) == MERGED and text.count('xml:lang="de-AT"') == 3
    tree = etree.parse(out)
    for added in tree.xpath("//termEntry[3] | //termEntry[2]/langSet[3]"):
        added.getparent().remove(added)
    before = etree.fromstring(TBX.encode()).getroottree()
    assert "".join(etree.tounicode(tree).split()) == "".join(etree.tounicode(before).split())


def test_tbx_3_gets_entries_of_its_own_version(tmp_path, public_data):
    client, out = tmp_path / "client.tbx", tmp_path / "out.tbx"
    Glossary("en", "fr", [Entry("wheel", "roue", 1.0, 1, 1, 1.0)]).to_disk(client, tbx_version=3)
    FOUND.to_disk(out, merge=client)
    schema = public_data / "formats" / "schemas" / "TBXcoreStructV03.rng"
    etree.RelaxNG(file=schema).assertValid(etree.parse(out))
    assert pairs_in(out) == [("wheel", "Rad"), ("blades", "Messer"), ("lid", "Deckel")]
    with pytest.raises(TermalignError, match="this is TBX 3"):
        FOUND.to_disk(out, merge=client, tbx_version=2)


def test_a_table_keeps_its_columns(write, tmp_path):
    expected = [*ROWS[:2], ["2", "wheel", "", "Rad", "neuter", "roue", ""]]
    expected.append(["", "lid", "It covers.", "Deckel", "", "", ""])
    client = write("client.csv", "".join(";".join(row) + "\n" for row in ROWS))
    FOUND.to_disk(out := tmp_path / "out.csv", merge=client)
    assert list(csv.reader(out.read_text("utf8").splitlines(), delimiter=";")) == expected

    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(client := tmp_path / "client.xlsx")
    FOUND.to_disk(out := tmp_path / "out.xlsx", merge=client)
    rows = openpyxl.load_workbook(out).active.values
    assert [[cell or "" for cell in row] for row in rows] == expected


@pytest.mark.parametrize(
    "content",
    [
        "ID,Language,Term\n1,en,blade\n1,de,Klinge\n2,en,wheel\n2,fr,roue\n",
        "blade,Klinge,EN,DE\nwheel,roue,EN,FR\n",
        "blade,Klinge\nwheel,\n",
    ],
)
def test_other_layouts_get_rows_of_their_own_kind(write, tmp_path, content):
    FOUND.to_disk(out := tmp_path / "out.csv", merge=write("client.csv", content))
    assert [pair for pair in pairs_in(out) if pair[1]] == MERGED
    assert ("roue" in out.read_text("utf8")) == ("roue" in content)


def test_a_table_becomes_tbx_with_its_fields(write, tmp_path, public_data):
    client = write("client.csv", "".join(",".join(row) + "\n" for row in ROWS))
    FOUND.to_disk(out := tmp_path / "out.tbx", merge=client)
    tree, text = etree.parse(out), out.read_text("utf8")
    etree.RelaxNG(file=public_data / "formats" / "schemas" / "TBXBasicRNGV02.rng").assertValid(tree)
    assert pairs_in(out) == MERGED and "lame" in text and "Owner: R&amp;D" in text
    assert tree.xpath("//descrip[@type='definition']/text()") == ["It cuts.", "It covers."]


def test_the_command_adds_only_new_terms_and_refuses_what_would_lose_any(cli, write, tmp_path):
    client, out = write("client.tbx", TBX), tmp_path / "out.tbx"
    assert (
        "can't hold all" in cli("extract", SAMPLE, "--merge", client, "-o", "a.csv", status=1).err
    )
    cli("extract", SAMPLE, "--merge", client, "--top", 3, "-o", out)
    found = dict(pairs_in(out))
    assert len(found) == 5 and found["blade"] == "Klinge" and found["wire"] == "Kabel"
    cli("extract", SAMPLE, "--terms", client, "--merge", client, "-o", out)
    assert pairs_in(out) == MERGED[:2] and 'id="k2"' in out.read_text("utf8")
