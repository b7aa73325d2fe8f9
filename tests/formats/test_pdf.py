"""From the placed lines of a PDF to paragraphs."""

import json
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import pdf

from spacy_termalign import TermalignError
from spacy_termalign.formats.documents.pdf.direction import in_logical_order
from spacy_termalign.formats.documents.reading import read_document
from spacy_termalign.formats.text.decoding import TextFile

FIRST = (
    "The mower cuts a little grass on each day of the week, so that the clippings stay small and "
    "sink into the lawn, where they feed the roots all through the summer and well into autumn."
)
SECOND = (
    "Keep children and pets away from the blades while they turn, and never lift the mower by "
    "its lid, since that may open and leave the battery and all of the wires out in the rain."
)


def column(lines, x=50, y=100):
    return [(x, y + 12 * n, line) for n, line in enumerate(lines) if line]


@pytest.fixture
def texts(write):
    def texts(*pages):
        return [
            x.text for x in read_document(TextFile(write("a.en.pdf", pdf(*pages)), None, ["en"]))
        ]

    return texts


def test_a_paragraph_runs_on_past_running_heads_page_numbers_and_a_footnote(texts):
    lines = [*textwrap.wrap(FIRST, 60), "", *textwrap.wrap(SECOND, 60)]
    pages = [column(lines[:2]), column(lines[2:6]), column(lines[6:])]
    pages[0].append((50, 700, "1 Not in winter.", 7))
    for number, page in enumerate(pages, 7):
        page += [(50, 40, "Owner's manual"), (300, 770, str(number))]
    assert texts(*pages) == [FIRST, SECOND, "Not in winter."]


@pytest.mark.parametrize("by_row", [False, True])
def test_two_columns_are_read_one_after_the_other(texts, by_row):
    lines = [*textwrap.wrap(FIRST, 45), "", *textwrap.wrap(SECOND, 45)]
    page = [(50, 70, "Mowing", 16), *column(lines[:7]), *column(lines[7:], x=270)]
    assert texts(sorted(page, key=lambda x: x[1]) if by_row else page) == ["Mowing", FIRST, SECOND]


def test_a_stretched_line_is_no_row_of_a_table(texts):
    page = column(["and nod 1000", "", "and nod 1000", "done."])
    page[1:1] = [(50, 112, "and"), (94.5, 112, "nod")]
    assert texts(page) == ["and nod 1000 and nod and nod 1000 done."]


def test_latin_words_numbers_and_brackets_keep_their_way_in_a_line_from_the_right():
    assert in_logical_order("בדוק )8M) עם C epyT פי 5.21") == "בדוק (M8) עם Type C פי 12.5"


def test_broken_words_are_joined_and_real_hyphens_stay(texts):
    lines = ["A built-in sensor and its ﬁlter are pro-", "tected by the lid, and so is the built-"]
    assert texts(column([*lines, "in fan."])) == [
        "A built-in sensor and its filter are protected by the lid, and so is the built-in fan."
    ]


def test_contents_lose_their_dots_and_a_table_comes_after_the_text(texts):
    contents = column(["Safety . . . . . . . . . . 3", "Care of the blades ........ 12"], y=50)
    parts = column(["Lid", "Fan", "Wheel"]) + column(["Red", "Grey", "Black"], x=300)
    found = texts(
        contents + sorted(parts, key=lambda x: x[1]) + column(textwrap.wrap(FIRST, 80), y=200)
    )
    assert found[:3] == ["Safety", "Care of the blades", FIRST]
    assert found[3:] == ["Lid", "Red", "Fan", "Grey", "Wheel", "Black"]


def test_a_finding_names_the_page_on_which_its_sentence_starts(cli, write, tmp_path):
    source = pdf(column(["Open the lid.", "", "Clean the blade."]))
    target = pdf(column(["Öffnen Sie den Deckel."]), column(["Reinigen Sie die Klinge."], y=300))
    files = write("a.en.pdf", source), write("a.de.pdf", target)
    terms, report = write("terms.csv", "en,de\nblade,Messer\n"), tmp_path / "a.jsonl"
    cli("check", "--documents", *files, "--glossary", terms, "-o", report)
    assert json.loads(report.read_text("utf8"))["locator"] == "page 2"


def test_terms_reads_a_pdf(cli, write):
    page = column(["Lay the boundary wire.", "", "The boundary wire is green."])
    assert "boundary wire" in cli("terms", write("a.en.pdf", pdf(page))).out


LOCK = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{'11' * 32}>/U<{'22' * 32}>>>/ID[<00><00>]"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (pdf([]), "probably a scan"),
        (pdf(column(["Secret"]), trailer=LOCK), "encrypted"),
        (pdf(column(["Lost"]))[:60], "cut off or damaged"),
    ],
    ids=["scan", "encrypted", "damaged"],
)
def test_what_has_no_text_to_read_says_why(content, cause, write):
    with pytest.raises(TermalignError, match=cause):
        read_document(TextFile(write("a.pdf", content)))


def test_every_page_without_text_is_named(texts, caplog):
    pages = [
        column(["Lift the mower by its handle,", f"and carry it to shed {x}."]) for x in "ABCDE"
    ]
    pages = [[(x, y + 30 * n, text) for x, y, text in page] for n, page in enumerate(pages)]
    stamped = [(300, 770, "7")]
    texts(pages[0], [], *pages[1:4], [], stamped, pages[4])
    assert "skipped 3 pages without text: 2, 6-7." in caplog.text


def test_text_of_an_overflowing_size_is_left_out(texts):
    page = [
        (50, 100, "Lift the mower"),
        (50, 112, "never", "9" * 41 + ".0"),
        (50, 112, "with care."),
    ]
    assert texts(page) == ["Lift the mower with care."]


def test_threads_may_read_at_once(write):
    path = write("a.en.pdf", pdf(column(textwrap.wrap(FIRST, 60))))
    with ThreadPoolExecutor(4) as pool:
        read = pool.map(lambda _: read_document(TextFile(path, None, ["en"]))[0].text, range(200))
        assert set(read) == {FIRST}
