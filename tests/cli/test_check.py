import csv
import json
import re

import openpyxl
import pytest
import srsly
from conftest import ROOT

import spacy_termalign as termalign

CATALOGUE = """msgid ""
msgstr "Language: de\\nContent-Type: text/plain; charset=UTF-8\\n"

msgid "Open the <b>folder</b>."
msgstr "Die <b>Mappe</b> öffnen."

msgid "Close the folders."
msgstr "Die Ordner schließen."

msgid "Delete the folder."
msgstr "Die Mappe löschen."

msgid "Check the printer."
msgstr "Bitte prüfen."
"""
TERMBASE = "en,de,status\nfolder,Ordner,\nfolder,Mappe,deprecated\nprinter,Drucker,\n"
TBX = """<martif type="TBX" xml:lang="en"><text><body><termEntry{flags}>
<langSet xml:lang="en"><tig><term>folder</term></tig></langSet>
<langSet xml:lang="de"><tig><term>Mappe</term>{note}</tig></langSet>
</termEntry></body></text></martif>"""

XLIFF = (
    '<xliff version="1.2"><file source-language="en" target-language="de"><body>'
    '<trans-unit id="u1">{}</trans-unit></body></file></xliff>'
)


@pytest.fixture
def check(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("po/de.po", CATALOGUE)
    write("terms.csv", TERMBASE)

    def check(*arguments, glossary="terms.csv", status=0):
        return cli("check", "po", "-t", "de", "--glossary", glossary, *arguments, status=status)

    return check


def records(path):
    return [json.loads(line) for line in path.read_text("utf8").splitlines()]


def test_findings_are_printed_by_term_with_their_places(check):
    printed = check("--fail-over", 3)
    assert printed.out.startswith('folder → Ordner: 2 findings\n  po/de.po:4: forbidden "Mappe"')
    assert "Die <b>[[Mappe]]</b> öffnen." in printed.out
    assert "printer → Drucker: 1 finding" in printed.out
    assert "3 findings for 2 terms" in printed.err


def test_too_many_findings_have_a_status_of_their_own_and_are_still_written(check, tmp_path):
    check("--fail-over", 2, "-o", "a.jsonl", "-o", "a.csv", "-o", "a.xlsx", status=3)
    check(glossary="absent.tbx", status=1)
    first, *_ = found = records(tmp_path / "a.jsonl")
    assert first["source"] == "Open the <b>folder</b>."
    assert first["source"][slice(*first["source_span"])] == "folder"
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        assert [row["term"] for row in csv.DictReader(file)] == [x["term"] for x in found]
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active.max_row == 1 + len(found)


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ("", '<termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote>'),
        ("", '<termNote type="normativeAuthorization">supersededTerm</termNote>'),
        (' weblate-flags="forbidden"', ""),
    ],
)
def test_a_termbase_can_forbid_a_term(check, write, tmp_path, flags, note):
    check("-o", "a.jsonl", glossary=write("terms.tbx", TBX.format(flags=flags, note=note)))
    assert [x["kind"] for x in records(tmp_path / "a.jsonl")] == ["forbidden"] * 2


def test_a_glossary_leaves_no_room_for_other_terms(check, write):
    assert "leave out --terms" in check("--terms", write("list.txt", "lid\n"), status=1).err


def test_what_was_understood_is_said(check, write):
    printed = check(glossary=write("a.csv", f"{TERMBASE}Linux,Linux,\nlid,Haube,so-so\n")).err
    assert "a.csv: 4 terms, 1 forbidden translation, 1 to keep untranslated" in printed
    assert 'terms in columns 1 "en", 2 "de"; fields in 3 "status"' in printed
    assert 'unknown status "so-so"' in printed


def test_guessed_columns_in_which_no_term_occurs_are_an_error(check, write):
    path = write("a.csv", "thing,keeps files,folder,Ordner\ndevice,prints,printer,Drucker\n")
    assert "--glossary-columns" in check(glossary=path, status=1).err
    assert "3 findings" in check("--glossary-columns", "3,4", glossary=path).err


def test_a_baseline_holds_where_lines_move_and_lapses_where_text_changes(check, write, tmp_path):
    check("-o", "old.jsonl", "-o", "old.json")
    moved = CATALOGUE.replace('\n\nmsgid "Open', '\n\nmsgid "Go"\nmsgstr "Los"\n\nmsgid "Open')
    write("po/de.po", moved.replace("Bitte prüfen.", "Jetzt prüfen."))
    for baseline in ("old.jsonl", "old.json"):
        printed = check("--ignore", baseline, "-o", "new.jsonl", "--fail-over", 1)
        assert [x["target"] for x in records(tmp_path / "new.jsonl")] == ["Jetzt prüfen."]
        assert "2 findings ignored" in printed.err
    assert "holds no exceptions" in check("--ignore", "terms.csv", status=1).err


def test_term_accuracy_is_a_number(check, tmp_path):
    check("-o", "a.json")
    record = json.loads((tmp_path / "a.json").read_text("utf8"))
    assert record["accuracy"] == {"uses": 4, "findings": 3, "ignored": 0, "share": 0.25}
    assert [(x["term"], x["uses"], x["share"]) for x in record["terms"]] == [
        ("folder", 3, 0.3333),
        ("printer", 1, 0),
    ]
    report = termalign.check(termalign.blank("en", "de"), "po", "terms.csv")
    assert report.to_json() == record and report.terms["folder"].findings == 2


def test_sarif_gives_each_finding_its_rule_file_and_line(check, tmp_path):
    check("-o", "a.sarif")
    log = json.loads((tmp_path / "a.sarif").read_text("utf8"))
    [run] = log["runs"]
    first, rules = run["results"][0], run["tool"]["driver"]["rules"]
    assert (log["version"], first["level"]) == ("2.1.0", "error")
    assert all(rules[x["ruleIndex"]]["id"] == x["ruleId"] for x in run["results"])
    assert first["message"]["text"].startswith('"Mappe" is forbidden for "folder". Use "Ordner".')
    assert first["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "po/de.po"},
        "region": {"startLine": 4},
    }


def test_the_hook_checks_the_changed_files_of_any_language(check, cli, write):
    [hook] = srsly.read_yaml(ROOT / ".pre-commit-hooks.yaml")
    write("po/fr.po", CATALOGUE.replace("Language: de", "Language: fr"))
    command = *hook["entry"].split()[1:], "--glossary", "terms.csv"
    assert re.search(hook["files"], "po/de.po")
    assert "po/de.po:4" in cli(*command, "po/de.po", "po/fr.po", status=3).out
    write("new/de.po", re.sub('msgstr "[A-K].*', 'msgstr ""', CATALOGUE))
    for path in ("po/fr.po", "new/de.po"):
        assert "Nothing was checked" in cli(*command, path, "-o", "a.sarif").err
        cli("check", path, "-t", "all", "--glossary", "terms.csv", status=1)


def test_every_plural_form_is_checked(cli, write):
    forms = "".join(
        f'msgstr[{n}] "%d {x}"\n' for n, x in enumerate(("plik", "pliki", "dokumentów"))
    )
    path = write("pl.po", f'msgid "%d file"\nmsgid_plural "%d files"\n{forms}')
    assert "%d dokument" in cli(
        "check", path, "-g", write("a.csv", "en,pl\nfile,plik\n")
    ).out.replace("[[", "")


@pytest.mark.parametrize(
    ("name", "content", "place"),
    [
        (
            "a.xliff",
            XLIFF.format('<source>The folder</source><target state="translated"/>'),
            "a.xliff:1 (u1): missing",
        ),
        (
            "a.sdlxliff",
            XLIFF.format(
                '<source>The folder</source><seg-source><mrk mtype="seg" mid="12">The folder</mrk>'
                '</seg-source><target><mrk mtype="seg" mid="12">Die Mappe</mrk></target><seg-defs '
                'xmlns="http://sdl.com/FileTypes/SdlXliff/1.0"><seg id="12" conf="Translated"/>'
                "</seg-defs>"
            ),
            "a.sdlxliff:1 (segment 12): forbidden",
        ),
    ],
)
def test_a_unit_of_xliff_is_found_again(check, cli, write, name, content, place):
    assert place in cli("check", write(name, content).name, "-g", "terms.csv").out


def test_a_place_names_a_workbooks_sheet_and_a_documents_line(check, cli, write):
    book = openpyxl.Workbook()
    book.active.title = "Menu"
    for row in (("en", "de"), ("Open the folder.", "Die Mappe öffnen.")):
        book.active.append(row)
    book.save("a.xlsx")
    assert "a.xlsx:2 (sheet Menu)" in cli("check", "a.xlsx", "-g", "terms.csv").out
    write("a.en.md", "# Help\n\nStart the program.\n\nOpen the folder.\n")
    write("a.de.md", "# Hilfe\n\nDas Programm starten.\n\n\nDie Mappe öffnen.\n")
    assert "a.de.md:6:" in cli("check", "--documents", "a.en.md", "a.de.md", "-g", "terms.csv").out


def test_a_mark_never_lands_in_an_attribute(check, cli, write):
    write("a.en-de.tsv", '<a title="folder">Open the folder</a>\t<a id="Mappe">Die Mappe</a>\n')
    printed = cli("check", "a.en-de.tsv", "-g", "terms.csv").out
    assert '"folder">Open the [[folder]]' in printed and '"Mappe">Die [[Mappe]]' in printed
