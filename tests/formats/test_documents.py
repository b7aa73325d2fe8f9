"""Reading running text."""

import textwrap
import zipfile

import pytest
from samples import SRT, VTT, zipped

from spacy_termalign import TermalignError
from spacy_termalign.formats.documents.reading import read_document
from spacy_termalign.formats.text.decoding import TextFile

LONG = [
    "The mower cuts a little grass each day, so that clippings are small. It works in the rain.",
    "Keep children away from the blades while they turn. Mr. Lee checked the Boundary Wire in May.",
]


def texts(path):
    return ["# " * p.is_heading + p.text for p in read_document(TextFile(path))]


@pytest.mark.parametrize("width", [32, 47, 72, 1000])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_wrapping_changes_nothing(width, end, write):
    wrapped = "\n\n".join(textwrap.fill(text, width) for text in ["1 Safety", *LONG])
    assert texts(write("a.txt", wrapped.replace("\n", end))) == ["# 1 Safety", *LONG]


def test_lines_that_were_not_wrapped_stay_apart(write):
    lines = ["Safety", *LONG, "Parts", "- one blade", "- two screws", "Care"]
    assert texts(write("a.txt", "\n".join(lines))) == lines


def test_words_that_a_line_end_cut_are_mended(write):
    text = "Title\n=====\n\nA built-in sensor is pro-\ntected and built-\nin. "
    text += "Ein-\nund Ausgabe, protected."
    assert texts(write("a.txt", text)) == [
        "# Title",
        "A built-in sensor is protected and built-in. Ein- und Ausgabe, protected.",
    ]
    assert texts(write("c.txt", "A lithium-\nion cell.")) == ["A lithium-ion cell."]
    japanese = "芝刈り機は毎日少しずつ芝を刈るので刈りくずは小さくなります。" * 2
    assert texts(write("b.txt", textwrap.fill(japanese, 17))) == [japanese]


def test_markdown_gives_its_text_without_markup_or_listings(write):
    text = "---\ntitle: x\n---\n# Use *it*\n\nPress [the **red**\nkey](a.md).\n\n"
    text += "```\ncode\n```\n\n- one\n- two\n\n"
    table = "| a | b |\n|---|---|\n| `c` | d &amp; e |\n"
    assert texts(write("a.md", text + table)) == [
        "# Use it",
        "Press the red key.",
        "one",
        "two",
        "a",
        "b",
        "c",
        "d & e",
    ]


def test_html_gives_blocks_in_its_declared_encoding(write):
    page = (
        '<html><head><meta charset="cp1252"><style>p {}</style></head><h2>Gr&ouml;ße</h2>Loose'
        "<p>A <b>bl</b>ade<br>turns<!-- no --><script>x</script><ul><li>one<li>two</ul>"
    )
    for name in ("a.html", "a"):
        assert texts(write(name, page.encode("cp1252"))) == [
            "# Größe",
            "Loose",
            "A blade turns",
            "one",
            "two",
        ]


def test_docx_gives_headings_tables_and_notes_with_changes_accepted(tmp_path):
    parts = {
        "styles": '<w:style w:styleId="berschrift1"><w:name w:val="heading 1"/></w:style>',
        "document": (
            '<w:p><w:pPr><w:pStyle w:val="berschrift1"/></w:pPr><w:r><w:t>Pflege</w:t></w:r></w:p>'
            "<w:p><w:r><w:t>Mes</w:t></w:r><w:del><w:r><w:delText>x</w:delText></w:r></w:del>"
            "<w:ins><w:r><w:t>ser</w:t><w:tab/><w:instrText>PAGE</w:instrText><w:t>1</w:t></w:r></w:ins></w:p>"
            "<w:p><w:r><w:rPr><w:vanish/></w:rPr><w:t>versteckt</w:t></w:r></w:p>"
            "<w:tbl><w:tr><w:tc><w:p><w:r><w:t>Zelle</w:t></w:r></w:p></w:tc></w:tr></w:tbl>"
        ),
        "footnotes": "<w:footnote><w:p><w:r><w:t>Notiz</w:t></w:r></w:p></w:footnote>",
    }
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        for name, body in parts.items():
            namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
            archive.writestr(
                f"word/{name}.xml", f'<w:{name} xmlns:w="{namespace}">{body}</w:{name}>'
            )
    assert texts(tmp_path / "a.docx") == ["# Pflege", "Messer 1", "Zelle", "Notiz"]
    (tmp_path / "b.docx").write_bytes((tmp_path / "a.docx").read_bytes()[:-30])
    with pytest.raises(TermalignError, match="damaged"):
        texts(tmp_path / "b.docx")


def test_boxes_keep_their_text_and_note_marks_go(write):
    text = '!!! warning "Sharp"\n\n    Keep away.\n\n'
    text += "> [!NOTE]\n> Wear gloves.<sup>1</sup> 5 m<sup>2</sup>"
    assert texts(write("a.md", text)) == ["# Sharp", "Keep away.", "Wear gloves. 5 m2"]
    assert texts(write("a.html", "<nav><a>Battery</a><a>Safety</a></nav>")) == ["Battery Safety"]


def test_docx_follows_its_relationships_hidden_styles_and_deleted_marks(write):
    def links(kind, target):
        return f'<Relationships><Relationship Type="x/{kind}" Target="{target}"/></Relationships>'

    def run(text, properties=""):
        return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"

    styles = '<w:style w:styleId="A"><w:rPr><w:vanish/></w:rPr></w:style>'
    styles += '<w:style w:styleId="B"><w:basedOn w:val="A"/></w:style>'
    note, shown = '<w:rStyle w:val="B"/>', '<w:rStyle w:val="B"/><w:vanish w:val="off"/>'
    body = f'<w:p><w:pPr><w:pStyle w:val="A"/></w:pPr>{run("hidden")}</w:p>'
    body += f"<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('Shut ')}{run('no', note)}</w:p>"
    body += f"<w:p>{run('the lid.', shown)}</w:p><w:p>{run('Wait.')}</w:p>"
    parts = {
        "_rels/.rels": links("officeDocument", "/text/main.xml"),
        "text/_rels/main.xml.rels": links("styles", "../look.xml"),
        "text/main.xml": f'<w:document xmlns:w="w">{body}</w:document>',
        "look.xml": f'<w:styles xmlns:w="w">{styles}</w:styles>',
    }
    assert texts(write("a.docx", zipped(parts))) == ["Shut the lid.", "Wait."]


def test_the_cues_of_subtitles_are_joined_into_sentences(write):
    spoken = ["Shut the lid and wait a minute.", "Why & how", "Because", "The end"]
    assert texts(write("a.vtt", VTT)) == spoken
    assert texts(write("a.srt", SRT)) == texts(write("a.txt", SRT)) == ["Count to 10"]
    with pytest.raises(TermalignError, match="no subtitles"):
        texts(write("b.srt", "Hello"))
