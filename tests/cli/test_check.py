import csv
import json

import openpyxl
import pytest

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


def test_the_page_marks_both_sides_and_filters(check, visit, tmp_path):
    check("-o", "findings.html")
    page = visit(tmp_path / "findings.html")
    assert page.text_content("#summary") == "3 findings for 2 terms"
    first = page.locator("article").first
    assert first.locator("mark").all_text_contents() == ["folder", "Mappe"]
    assert first.locator(".source").text_content() == "Open the <b>folder</b>."
    page.get_by_label("Term", exact=True).select_option("printer")
    assert page.locator("article:visible .source").all_text_contents() == ["Check the printer."]
    page.get_by_label("Kind").select_option("forbidden")
    assert page.get_by_text("No finding matches.").is_visible()
    page.get_by_label("Term", exact=True).select_option("")
    page.get_by_label("Search").fill("LÖSCHEN")
    assert page.text_content("#summary") == "1 finding for 1 term"
