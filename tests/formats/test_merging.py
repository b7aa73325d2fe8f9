"""A client's termbase keeps all that it had."""

import csv
import random
import re

import openpyxl
import pytest
from conftest import SAMPLE
from lxml import etree

from spacy_termalign import Entry, Glossary, TermalignError
from spacy_termalign.checking.rules import rules_of, stems_of
from spacy_termalign.formats.termbases.reading import read_pairs, read_termbases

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


def entry(source, target, **fields):
    return Entry(source, target, 0.9, 5, 5, 0.9, **fields)


def merged(write, name, content, *entries, suffix=None):
    client = write(name, content)
    out = client.with_name(f"out{suffix or client.suffix}")
    Glossary("en", "de", list(entries)).to_disk(out, merge=client)
    return out


def rules(path):
    """What a check makes of a termbase."""
    termbases = list(read_termbases(path, ("en", "de")))
    return rules_of(termbases, ("en", "de")), stems_of(termbases, 1, "de")


@pytest.mark.parametrize("suffix", [".csv", ".tbx"])
@pytest.mark.parametrize("row", [",Hahn,forbidden", "valves,Hahn,deprecated", "valve,Hähne,avoid"])
def test_no_forbidden_translation_is_added_alone_or_inside_another(write, caplog, row, suffix):
    found = entry("valve", "Hahn"), entry("ball valve", "Kugelhahn"), entry("hose", "Schlauch")
    out = merged(write, "t.csv", f"en,de,status\n{row}\npump,Pumpe,\n", *found, suffix=suffix)
    assert [pair for pair in pairs_in(out) if pair[1]] == [("pump", "Pumpe"), ("hose", "Schlauch")]
    assert "forbids: ball valve → Kugelhahn, valve → Hahn" in caplog.text


def test_a_ban_on_one_term_leaves_room_for_other_terms_and_translations(write):
    found = entry("tap", "Hahn"), entry("valve", "Ventil")
    out = merged(write, "t.csv", "en,de,status\nvalve,Hahn,forbidden\n", *found)
    assert out.read_text().splitlines()[2:] == ["valve,Ventil,unreviewed", "tap,Hahn,unreviewed"]


@pytest.mark.parametrize(
    ("listed", "found"),
    [
        ("to rinse", entry("rinse", "spülen", pos="VERB")),
        ("rinse, to", entry("rinse", "spülen", pos="VERB")),
        ("filter (cartridge)", entry("filter", "Filter")),
        ("filter (cartridge)", entry("filter cartridge", "Filterpatrone")),
        ("filter [noun]", entry("filter", "Filter")),
        ("hose(s)", entry("hose", "Schlauch")),
        ("glass fibre", entry("glass fiber", "Glasfaser")),
        ("vapor", entry("vapour", "Dampf")),
        ("tap/faucet", entry("faucet", "Hahn")),
    ],
)
def test_a_term_is_known_in_any_notation(write, listed, found):
    content = f"en;de\n{listed};Wort\n"
    assert merged(write, "t.csv", content, found).read_text() == content


@pytest.mark.parametrize(
    ("known", "added"),
    [
        ("en,de,avoid\npump,Pumpe,\n", "valve,Ventil,Hahn\nvalve,Klappe,\n"),
        ("en,de,synonyms,forbidden\npump,Pumpe,,\n", "valve,Ventil,Klappe,Hahn\n"),
        (
            "en,de,forbidden\npump,Pumpe,FALSE\n",
            "valve,Ventil,FALSE\nvalve,Klappe,FALSE\nvalve,Hahn,TRUE\n",
        ),
        (
            "en,de,Status\npump,Pumpe,Freigegeben\npump,Motor,Verboten\n",
            "valve,Ventil,Freigegeben\nvalve,Klappe,Freigegeben\nvalve,Hahn,Verboten\n",
        ),
    ],
)
def test_a_review_goes_into_the_columns_and_words_of_the_table(write, known, added):
    found = entry("valve", "Ventil", status="accepted", synonyms=("Klappe",), forbidden=("Hahn",))
    assert merged(write, "t.csv", known, found).read_text() == known + added


@pytest.mark.parametrize(
    "content",
    [
        "id,en,de,status\n1,valve,Ventil,preferred\n1,valve,Hahn,retired\n1,valve,Kran,obsolete\n",
        "en,de,forbidden,do not translate\nvalve,Ventil,Hahn,-\npump,Pumpe,-,no\nAquajet,,,yes\n",
        'id,en,de,note\n1,valve,Ventil,\n1,valve,Hahn,"old, obsolete"\n',
        "Entry_ID,English,Term_Info,German,Term_Info\n1,valve,,Ventil*,CaseSensitive\n2,pump,,Pump|e,\n",
        "en,de,case sensitive,pos\nPump,Pumpe,yes,noun\nrinse,Spülung,,verb\n",
    ],
)
def test_a_table_means_the_same_as_tbx(write, tmp_path, public_data, content):
    out = merged(write, "t.csv", content, suffix=".tbx")
    schema = etree.RelaxNG(file=public_data / "formats" / "schemas" / "TBXBasicRNGV02.rng")
    schema.assertValid(tree := etree.parse(out))
    assert rules(out) == rules(tmp_path / "t.csv")
    assert tree.xpath("//term/text()").count("valve") <= 1
    if "retired" in content:
        assert [x.text for x in tree.xpath("//tig[term='Hahn']/*")] == ["Hahn", "status: retired"]


def test_the_fields_of_a_missing_term_become_notes(write):
    content = "en,de,Definition [de],Note [it]\nvalve,,Sperrt ab.,valvola?\n"
    notes = etree.parse(merged(write, "t.csv", content, suffix=".tbx")).xpath("//note/text()")
    assert notes == ["Definition [de]: Sperrt ab.", "Note [it]: valvola?"]


def random_tbx(rng):
    """Return a valid file in a random version, style, dialect and layout, and its encoding."""
    root, header, concept, language, term = rng.choice(
        [
            ("martif", "martifHeader", "termEntry", "langSet", "<tig>{}</tig>"),
            (
                "martif",
                "martifHeader",
                "termEntry",
                "langSet",
                "<ntig><termGrp>{}</termGrp></ntig>",
            ),
            *[("tbx", "tbxHeader", "conceptEntry", "langSec", "<termSec>{}</termSec>")] * 2,
        ]
    )
    attributes = 'type="TBX-Basic"'
    if root == "tbx":
        dialect, style = rng.choice(["Core", "Min", "Basic"]), rng.choice(["dca", "dct"])
        attributes = f'type="TBX-{dialect}" style="{style}" xmlns="urn:iso:std:iso:30042:ed-2"'
    entries = [("Lüfter", "fan"), ("", "valve")][: rng.choice([1, 2])]
    body = "".join(
        f'<{concept} id="k{n}">'
        + "".join(
            f'<{language} xml:lang="{lang}">{term.format(f"<term>{text}</term>")}</{language}>'
            for lang, text in zip(("de-de", "EN"), texts, strict=True)
        )
        + f"</{concept}>"
        for n, texts in enumerate(entries)
    )
    head = f"<{header}><fileDesc><sourceDesc><p>Ours</p></sourceDesc></fileDesc></{header}>"
    tree = etree.fromstring(
        f'<{root} {attributes} xml:lang="en">{head}<text><body>{body}</body></text></{root}>'
    )
    if rng.random() < 0.7:
        etree.indent(tree, rng.choice(["\t", "    "]))
    encoding = rng.choice(["UTF-8", "UTF-16", "ISO-8859-1"])
    text = f"<?xml version='1.0' encoding='{encoding}'?>\n<!-- é -->\n{etree.tounicode(tree)}\n"
    return text.replace("\n", rng.choice(["\n", "\r\n"])), encoding


@pytest.mark.parametrize("seed", range(40))
def test_tbx_keeps_its_bytes_style_and_dialect(write, public_data, seed):
    text, encoding = random_tbx(random.Random(seed))
    found = [
        entry("valve", "Ventil", forbidden=("Hahn",), target_gender="neuter"),
        entry("ohmmeter", "Ω-Meter", definition="R & <D>", target_gender="neuter", synonyms=("X",)),
    ]
    out = merged(write, "t.tbx", text.encode(encoding), *found)
    new = out.read_bytes().decode(encoding)
    rest = iter(re.findall(r"<[^>]*>|[^<]", new))
    assert all(piece in rest for piece in re.findall(r"<[^>]*>|[^<]", text) if piece != "<term/>")
    tree, schemas = etree.parse(out), public_data / "formats" / "schemas"
    if "<tig" in text:  # TBX-Basic has no <ntig>
        etree.RelaxNG(file=schemas / "TBXBasicRNGV02.rng").assertValid(tree)
    elif "<tbx" in text:
        etree.RelaxNG(file=schemas / "TBXcoreStructV03.rng").assertValid(tree)
    assert pairs_in(out)[:3] == [("fan", "Lüfter"), ("valve", "Ventil"), ("ohmmeter", "Ω-Meter")]
    assert [x.text for rule in rules(out)[0] for x in rule.forbidden] == ["Hahn"]
    assert tree.xpath("/*/*/*/*/*/@xml:lang").count("de-de") == 3 == new.count('lang="EN"')
    assert ("<tig" in new, "\r\n" in new) == ("<tig" in text, "\r\n" in text)
    assert ("<termNote" in new) == ('"dct"' not in text and "TBX-Core" not in text)
    assert ("<note>definition: " in new) == ("TBX-Basic" not in text)


def test_an_empty_glossary_is_no_tbx_file(tmp_path):
    with pytest.raises(TermalignError, match="can't be empty"):
        Glossary("en", "de", []).to_disk(out := tmp_path / "out.tbx")
    assert not out.exists()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("en,de\nvalve,\n", "t.csv"),
        (TBX.replace("wheel", "valve"), "t.tbx"),
        (TBX.replace("wheel", "valve").replace('"fr"', '"de-AT"').replace("roue", ""), "t.tbx"),
    ],
)
def test_a_filled_gap_keeps_the_definition_and_note_of_its_reviewer(write, content, name):
    found = entry("valve", "Ventil", definition="It shuts.", note="Ask Ops.")
    text = merged(write, name, content, found, suffix=".tbx").read_text()
    assert "It shuts." in text and "Ask Ops." in text and text.count(">valve<") == 1


@pytest.mark.parametrize(
    ("content", "added"),
    [
        ("en,de,status\nvalve,,approved\n", "valve,Ventil,unreviewed\n"),
        ("en,de,approved\nvalve,,no\n", "valve,Ventil,unreviewed\n"),
        ("en,de,status\nvalve,,obsolete\n", ""),
        ("Entry_ID,English,Term_Info,German,Term_Info\n1,valve,,,NonTerm\n", ""),
    ],
)
def test_a_new_translation_never_takes_over_a_status(write, content, added):
    found = entry("valve", "Ventil")
    assert merged(write, "t.csv", content, found).read_text() == content + added
    assert ("Ventil" in merged(write, "t.csv", content, found, suffix=".tbx").read_text()) == bool(
        added
    )


def test_empty_columns_of_further_languages_and_omegat_files_are_tables(write):
    found = entry("valve", "Ventil")
    assert (
        merged(write, "t.csv", "en,de,fr,it\nlid,Deckel,,\n", found)
        .read_text()
        .endswith("valve,Ventil,,\n")
    )
    assert (
        merged(write, "g.txt", "# Ours\nlid\tDeckel\n", found)
        .read_text()
        .endswith("valve\tVentil\n")
    )


def test_a_table_gains_a_language_as_tbx(write):
    out = merged(
        write, "t.csv", "en,fr,it\nvalve,vanne,valvola\n", entry("valve", "Ventil"), suffix=".tbx"
    )
    assert etree.parse(out).xpath("//term/text()") == ["valve", "vanne", "valvola", "Ventil"]
