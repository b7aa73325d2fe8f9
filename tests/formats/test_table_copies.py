"""A copy of a user's table differs from it only where that was asked for."""

import csv
import io
import random
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from lxml import etree
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table

from spacy_termalign import Entry, Glossary, TermalignError, Termbase, read
from spacy_termalign.formats.pairs import Segment
from spacy_termalign.formats.tables.copying import TableCopy
from spacy_termalign.formats.termbases.reading import read_pairs
from spacy_termalign.formats.text.decoding import TextFile
from spacy_termalign.glossary.concepts import joined

NEW = [("valve", "Ventil"), ('3" hose', '3"-Schlauch'), ("nut, flat", "Mutter, flach")]
NEW += [("+ pole", "+-Pol"), ("housing", "Gehäuse")]
KNOWN = [("pump", "Pumpe"), ("lid", "Deckel"), ('2" pipe', '2"-Rohr'), ("fan", "Lüfter")]


def glossary(pairs):
    return Glossary("en", "de", [Entry(*pair, 0.9, 5, 5, 0.9) for pair in pairs])


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def changed_parts(old, new):
    old, new = parts(old), parts(new)
    assert list(old) == list(new)
    return {name for name in old if old[name] != new[name]}


@pytest.fixture
def workbook(tmp_path):
    """Save rows as a workbook, with a part that openpyxl would drop."""

    def workbook(rows, prepare=lambda sheet: None, name="client.xlsx"):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        prepare(book.active)
        book.save(path := tmp_path / name)
        with zipfile.ZipFile(path, "a") as archive:
            archive.writestr("xl/vbaProject.bin", b"\0macros")
        return path

    return workbook


def random_table(rng, rows):
    """Return a name, the options of its dialect, and the rows' text in a random dialect."""
    separator, end = rng.choice(",;\t"), rng.choice(["\n", "\r\n", "\r"])
    options = {"delimiter": separator, "quoting": rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])}
    if separator == "\t" and rng.random() < 0.5:
        options |= {"quoting": csv.QUOTE_NONE, "quotechar": None}
    csv.writer(buffer := io.StringIO(), lineterminator=end, **options).writerows(rows)
    return "t.tsv" if separator == "\t" else "t.csv", end, buffer.getvalue()


@pytest.mark.parametrize("seed", range(40))
def test_a_text_table_keeps_its_bytes_and_new_rows_follow_them(write, tmp_path, seed):
    rng = random.Random(seed)
    rows = [("English", "German", "Remark"), *((*x, rng.choice(["", "a; b"])) for x in KNOWN)]
    name, end, text = random_table(rng, rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    data = text.removesuffix(rng.choice(["", end])).encode(encoding)
    glossary(NEW + KNOWN[:1]).to_disk(out := tmp_path / f"out{name}", merge=write(name, data))
    assert out.read_bytes().startswith(data)
    assert read_pairs(out, ("en", "de")) == KNOWN + NEW
    lines = out.read_bytes().decode(encoding).split(end)
    assert len(lines) == len(rows) + len(NEW) + 1
    assert lines[len(rows)].startswith('"valve"') == lines[1].startswith('"pump"')


@pytest.mark.parametrize("seed", range(20))
def test_only_the_asked_cells_and_rows_of_a_text_table_change(write, seed):
    rows = [("en", "de", "id"), *((*pair, str(n)) for n, pair in enumerate(KNOWN))]
    name, _, text = random_table(random.Random(seed), rows)
    file = TextFile(write(name, text))
    segment = Segment(3, "lid", "<b>Deckel</b>", column=1)
    copy = b"".join(TableCopy(file, is_workbook=False).with_targets([segment]))
    assert copy.decode() == text.replace("Deckel", "<b>Deckel</b>")
    copy = b"".join(TableCopy(file, is_workbook=False).without([segment], keeps_rows=False))
    assert copy.decode() == "".join(x for x in text.splitlines(True) if "lid" not in x)


def test_a_code_page_that_lacks_a_letter_is_not_changed_or_misspelt(write, tmp_path):
    client = write("t.csv", "English;German\nfan;Lüfter\nhousing;Gehäuse\n".encode("cp1252"))
    with pytest.raises(TermalignError, match="the character Ω, which cp1252 lacks"):
        glossary([("ohmmeter", "Ω-Meter")]).to_disk(out := tmp_path / "out.csv", merge=client)
    assert not out.exists()


def with_extras(sheet):
    sheet.add_table(Table(displayName="Terms", ref="A1:C3"))
    sheet.add_data_validation(DataValidation("list", formula1='"draft,approved"', sqref="C2:C3"))
    chart = BarChart()
    chart.add_data(Reference(sheet, 1, 1, 1, 2))
    sheet.add_chart(chart, "F1")
    sheet["A2"].font = sheet["A3"].font = Font(italic=True)


STATUS_ROWS = [("en", "de", "status"), ("pump", "Pumpe", "approved"), ("lid", "Deckel", "draft")]


@pytest.mark.parametrize("name", ["client.xlsx", "client.xlsm"])
def test_a_workbook_keeps_its_parts_and_its_table_grows(workbook, tmp_path, name):
    client, out = workbook(STATUS_ROWS, with_extras, name), tmp_path / f"new-{name}"
    glossary(NEW).to_disk(out, merge=client)
    assert changed_parts(client, out) == {"xl/worksheets/sheet1.xml", "xl/tables/table1.xml"}
    sheet = openpyxl.load_workbook(out).active
    assert list(sheet.values) == STATUS_ROWS + [(*pair, "draft") for pair in NEW]
    assert sheet.tables["Terms"].ref == "A1:C8" and sheet["A8"].font.italic
    assert str(sheet.data_validations.dataValidation[0].sqref) == "C2:C8"
    assert sheet["A7"].data_type == "s"
    first = out.read_bytes()
    glossary(NEW).to_disk(out, merge=client)
    assert out.read_bytes() == first


def test_libreoffice_opens_a_merged_workbook(workbook, tmp_path):
    if not (program := shutil.which("soffice")):
        pytest.skip("there is no LibreOffice on the PATH")
    glossary(NEW).to_disk(out := tmp_path / "out.xlsx", merge=workbook(STATUS_ROWS, with_extras))
    profile, as_csv = (
        f"-env:UserInstallation={tmp_path.as_uri()}/profile",
        "csv:Text - txt - csv (StarCalc):44,34,76",
    )
    subprocess.run([program, profile, "--convert-to", as_csv, out], cwd=tmp_path, check=True)
    assert read_pairs(tmp_path / "out.csv", ("en", "de")) == KNOWN[:2] + NEW


def test_a_table_with_a_total_row_is_refused(workbook, tmp_path):
    def with_total(sheet):
        sheet.add_table(Table(displayName="Terms", ref="A1:C3", totalsRowCount=1))

    with pytest.raises(TermalignError, match="total row"):
        glossary(NEW).to_disk(tmp_path / "out.xlsx", merge=workbook(STATUS_ROWS, with_total))


@pytest.mark.parametrize("seed", range(15))
def test_a_merge_fills_only_empty_cells_and_adds_rows_below_all_content(
    workbook, tmp_path, seed, caplog
):
    rng = random.Random(seed)
    targets = [rng.choice([None, " ", "#N/A", '=IF(1,"","")', "Altes Wort"]) for _ in NEW]
    rows = [("en", "de"), *KNOWN, *((x, old) for (x, _), old in zip(NEW, targets, strict=True))]
    rows += [(None, "=1&2")] * rng.randrange(3)

    def styled(sheet):
        sheet.cell(rng.choice([12, 5000]), 1).font = Font(bold=True)

    client, out = workbook(rows, styled), tmp_path / "out.xlsx"
    with caplog.at_level("INFO", "spacy_termalign"):
        glossary([*NEW, ("belt", "Riemen")]).to_disk(out, merge=client)
    assert changed_parts(client, out) == {"xl/worksheets/sheet1.xml"}
    free = {
        x: new for (x, new), old in zip(NEW, targets, strict=True) if old in (None, " ", "#N/A")
    }
    expected = [(source, free.get(source, target)) for source, target in rows]
    values = list(openpyxl.load_workbook(out).active.values)
    assert [row for row in values if any(row)] == [*expected, ("belt", "Riemen")]
    assert values[len(rows)] == ("belt", "Riemen")
    assert f"Added 1, and translations to {len(free)}." in caplog.text


def test_a_merged_cell_holds_for_all_its_rows(workbook, tmp_path):
    rows = [("en", "de"), ("tap", "Hahn"), ("valve", None)]
    client = workbook(rows, lambda sheet: sheet.merge_cells("B2:B3"))
    glossary(NEW[:2]).to_disk(out := tmp_path / "out.xlsx", merge=client)
    assert read_pairs(out, ("en", "de")) == [("tap", "Hahn"), ("valve", "Hahn"), NEW[1]]


def test_new_rows_avoid_sheets_of_bans_and_names(workbook, tmp_path):
    def more_sheets(sheet):
        sheet.title = "Deprecated"
        for title, row in (("Do not translate", ["Aquajet"]), ("Terms", KNOWN[0])):
            other = sheet.parent.create_sheet(title)
            other.append(["en", "de"])
            other.append(row)

    client = workbook([("en", "de"), ("valve", "Hahn"), ("housing", "Gehäuse")], more_sheets)
    glossary(NEW).to_disk(out := tmp_path / "out.xlsx", merge=client)
    assert changed_parts(client, out) == {"xl/worksheets/sheet3.xml"}
    assert set(list(openpyxl.load_workbook(out)["Terms"].values)[1:]) == {KNOWN[0], *NEW[:-1]}


def test_new_targets_keep_formatted_runs_and_never_replace_a_formula(workbook):
    def formatted(sheet):
        sheet["B2"] = CellRichText("Den ", TextBlock(InlineFont(b=True), "Deckel"), " heben")

    client = workbook([("en", "de"), ("a", "b"), ("c", "=A2"), ("e", "f")], formatted)
    texts = "Den <i>Deckel</i> heben", "x", "𝑥" * 16_384
    segments = [Segment(n, "", x, locator="sheet Sheet", column=1) for n, x in enumerate(texts, 2)]
    copy = TableCopy(TextFile(client), is_workbook=True)
    assert list(map(copy.obstacle, segments)) == [None, "a formula", "over 32,767 characters"]
    data = io.BytesIO(b"".join(copy.with_targets(segments)))
    assert changed_parts(client, data) == {"xl/worksheets/sheet1.xml"}
    sheet = etree.fromstring(parts(data)["xl/worksheets/sheet1.xml"])
    assert [run.findtext("{*}t") for run in sheet.iter("{*}r")] == [
        "Den ",
        "<i>Deckel",
        "</i> heben",
    ]
    assert [row[1] for row in openpyxl.load_workbook(data).active.values][2:] == ["=A2", "f"]


@pytest.mark.parametrize("languages", [("en", "de"), ("en", "de", "fr")])
def test_a_cleaned_table_keeps_its_other_columns(cli, write, workbook, tmp_path, pairs, languages):
    wrong = "Store the mower in a dry place over the winter.", "Das Display zeigt einen Fehler an."
    rows = [(*languages, "id")]
    french = ["oui"] if "fr" in languages else []
    rows += ((*pair, *french, f"k{n}") for n, pair in enumerate([*pairs, wrong]))
    csv.writer(buffer := io.StringIO(), delimiter=";").writerows(rows)
    table, book = write("m.csv", buffer.getvalue()), workbook(rows, name="m.xlsm")
    for given in (table, book):
        out = tmp_path / f"out{given.suffix}"
        cli("align", given, "-s", "en", "-t", "de", "--min-score", 0.3, "-o", out)
        kept = read(out, source_lang="en", target_lang="de")
        assert wrong not in kept and len(kept) > 0.95 * len(pairs)
    assert changed_parts(book, out) == {"xl/worksheets/sheet1.xml"}
    lines = (tmp_path / "out.csv").read_bytes().splitlines(True)
    new = set(lines) - set(table.read_bytes().splitlines(True))
    assert all(b";;oui;" in line for line in new) and bool(new) == ("fr" in languages)


def with_sheets(**sheets):
    def add(first):
        for title, rows in sheets.items():
            sheet = first.parent.create_sheet(title)
            for row in rows:
                sheet.append(row)

    return add


@pytest.mark.parametrize("header", [[], [["German"]]])
def test_sheets_of_one_column_forbid_and_keep_terms(workbook, tmp_path, header):
    sheets = with_sheets(DNT=[["English"], ["housing"]], Forbidden=[*header, ["Ventil"]])
    glossary(NEW).to_disk(
        out := tmp_path / "out.xlsx", merge=workbook([("en", "de"), *KNOWN], sheets)
    )
    assert list(openpyxl.load_workbook(out).active.values)[1:] == KNOWN + NEW[1:-1]


@pytest.mark.parametrize("choices", ['"Final,Proposed"', "Lists!$A$1:$A$2"])
def test_a_status_comes_from_the_drop_down_list(workbook, tmp_path, choices):
    def prepare(sheet):
        with_sheets(Lists=[["Final"], ["Proposed"]])(sheet)
        sheet.add_data_validation(DataValidation("list", formula1=choices, sqref="C2"))

    glossary(NEW).to_disk(out := tmp_path / "out.xlsx", merge=workbook(STATUS_ROWS[:2], prepare))
    assert openpyxl.load_workbook(out).active["C3"].value == "Proposed"


def test_each_language_goes_to_its_own_sheet(workbook, tmp_path):
    client = workbook(
        [("en", "de"), KNOWN[0]], with_sheets(French=[("en", "fr"), ("lid", "capot")])
    )
    french = Glossary("en", "fr", [Entry("valve", "vanne", 0.9, 5, 5, 0.9)])
    glossaries = {"de": glossary(NEW[:1]), "fr": french}
    termbase = Termbase("en", joined(glossaries), glossaries)
    termbase.to_disk(out := tmp_path / "out.xlsx", merge=client)
    assert [list(sheet.values)[-1] for sheet in openpyxl.load_workbook(out)] == [
        NEW[0],
        ("valve", "vanne"),
    ]
    termbase.to_disk(out := tmp_path / "out.tbx", merge=client)
    assert {"Pumpe", "capot", "Ventil", "vanne"} < set(etree.parse(out).xpath("//term/text()"))
