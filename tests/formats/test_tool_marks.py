"""What translation tools, gettext, spreadsheets and the csv module write."""

import csv
import io

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from samples import WORDFAST, mo_with_macro
from test_reading import tmx

from spacy_termalign import read

NAMESPACES = 'xmlns:mq="MQXliff" xmlns:m="http://www.memsource.com/mxlf/2.0"'


def read_unit(write, attributes, content):
    units = f"<trans-unit {attributes}>{content}</trans-unit>"
    units += "<trans-unit><source>x</source><target>y</target></trans-unit>"
    file = f'<file source-language="en" target-language="de">{units}</file>'
    pairs = read(write("a.xlf", f"<xliff {NAMESPACES}>{file}</xliff>"), target_lang="de")
    return pairs[:-1] + list(pairs.skipped)


@pytest.mark.parametrize(
    ("unit", "target", "text", "result"),
    [
        ("", "", '<mrk mtype="x-mq-tc" mq:tctype="del">Haube</mrk>Deckel', ("lid", "Deckel")),
        ('m:confirmed="2" m:score="0.8"', "", "{12>Deck&lt;12}el", ("lid", "Deckel")),
        ('m:confirmed="0" m:score="0.0"', "", "Deckel", ("lid", "Deckel")),
        ('m:confirmed="0" m:score="0.905"', "", "Dackel", "a fuzzy translation"),
        (
            "",
            'state="final" state-qualifier="rejected-spelling"',
            "Dekel",
            "a rejected translation",
        ),
        ("", 'xml:lang="nl"', "deksel", "another language or variant"),
        ("", 'xml:lang="en"', "Deckel", ("lid", "Deckel")),
    ],
)
def test_the_marks_of_an_xliff_unit(unit, target, text, result, write):
    assert read_unit(write, unit, f"<source>lid</source><target {target}>{text}</target>") == [
        result
    ]


def test_a_split_trados_segment_has_its_own_status(write):
    marks = '<mrk mtype="seg" mid="1_x0020_a">{}</mrk><mrk mtype="seg" mid="1_x0020_b">{}</mrk>'
    content = f"<seg-source>{marks.format('a', 'b')}</seg-source>"
    content += f"<target>{marks.format('c', 'd')}</target>"
    content += '<seg-defs><seg id="1 a" conf="RejectedTranslation"/><seg id="1 b"/></seg-defs>'
    assert read_unit(write, "", content) == [("b", "d"), "a rejected translation"]


def test_an_inline_code_may_stand_for_a_character(write):
    text = r"it<ph>\rquote </ph>s A<ut>\_</ut>B<ut>\tab </ut>caf<ph>&amp;eacute;</ph>"
    assert read(write("a.tmx", tmx({"en": text, "de": "x"})))[0].source == "it’s A-B café"


@pytest.mark.parametrize(
    ("rule", "forms"),
    [
        ("(n==0 ? 0 : n==1 ? 1 : 2)", "bc"),
        ("0", "aa"),
        ("EXPRESSION", "ab"),
        ("n/0", "ab"),
        ("9", "ab"),
    ],
)
def test_plural_forms_follow_the_catalogues_rule(rule, forms, write):
    text = f'msgid ""\nmsgstr "Plural-Forms: nplurals=3; plural={rule};\\n"\n'
    text += 'msgid "x"\nmsgid_plural "xs"\nmsgstr[0] "a"\nmsgstr[1] "b"\nmsgstr[2] "c"\n'
    assert "".join(target for _, target in read(write("a.po", text))) == forms


@pytest.mark.parametrize(
    ("charset", "escaped"),
    [("UTF-8", '\\303"\n"\\274'), ("ISO-8859-15", "\\xfc"), ("CHARSET", "ü")],
)
def test_escaped_bytes_are_in_the_catalogues_charset(charset, escaped, write):
    text = f'msgid ""\nmsgstr "Content-Type: text/plain; charset={charset}\\n"\n'
    assert read(write("a.po", f'{text}msgid "do\\157r"\nmsgstr "T{escaped}r"'))[0] == (
        "door",
        "Tür",
    )


def test_system_dependent_strings_of_an_mo_file(write):
    assert list(read(write("a.mo", mo_with_macro()))) == [("… lids", "… Deckel")]


def test_a_wordfast_memory_alone_and_in_a_folder(write, tmp_path):
    for path in (write("tm.txt", WORDFAST.encode("utf-16")), tmp_path):
        pairs = read(path)
        assert list(pairs) == [("The lid hinge", "L’axe du capot")]
        assert (pairs.target_lang, pairs.skipped) == ("fr", {"a mark for deletion": 1})


def test_an_error_cell_is_no_translation(write, tmp_path):
    rows, book = [["lid", "Deckel"], ["fan", "#REF!"], ["#N/A", "Tür"]], openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    for path in (tmp_path / "a.xlsx", write("a.csv", "\n".join(map(",".join, rows)))):
        pairs = read(path)
        assert list(pairs) == [("lid", "Deckel")] and pairs.skipped == {"an empty side": 2}


cells = st.lists(st.sampled_from([*"\",;|\n '\\", "lid", "1"]), max_size=6).map("".join)


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.csv", ";"), ("a.tsv", "\t")])
@settings(max_examples=60, derandomize=True, database=None, deadline=None,
          suppress_health_check=list(HealthCheck))  # fmt: skip
@given(st.lists(st.tuples(cells, cells), min_size=1, max_size=4))
def test_whatever_the_csv_module_writes(name, separator, quoting, write, rows):
    writer = csv.writer(text := io.StringIO(), delimiter=separator, quoting=quoting)
    writer.writerows([("en", "de"), *rows])
    assert list(read(write(name, text.getvalue()), verbatim=True)) == rows


@pytest.mark.parametrize(
    "dialect",
    [
        {"quoting": csv.QUOTE_NONE, "escapechar": "\\"},
        {"doublequote": False, "escapechar": "\\"},
        {"quoting": csv.QUOTE_ALL, "quotechar": "'"},
    ],
)
def test_the_rarer_dialects_of_the_csv_module(dialect, write):
    rows = [('a 5" fan, new', "it's"), ("two\nlines", "b")]
    csv.writer(text := io.StringIO(), **dialect).writerows([("en", "de"), *rows])
    assert list(read(write("a.csv", text.getvalue()), verbatim=True)) == rows
