"""What is particular to each format of input, and to folders, pipes and termbases."""

import gzip
import io
import os
import sys
import threading
import zipfile

import openpyxl
import polib
import pytest
from conftest import SAMPLE
from spacy.tokens import DocBin
from test_reading import PAIRS, TMX, TSV, tmx, xliff

from spacy_termalign import TermalignError, read
from spacy_termalign.formats import files
from spacy_termalign.formats.termbases.reading import read_termbase, read_terms

EN_DE = {"source_lang": "en", "target_lang": "de"}


def test_xliff_1_pairs_segments_and_skips_what_is_no_translation(write):
    def marks(*texts):
        return "".join(f'<mrk mtype="seg" mid="{n}">{text}</mrk>' for n, text in texts)

    path = write("a.sdlxliff", xliff(
        f'<source>A. B.</source><seg-source>{marks((1, "A."), (2, "B."))}</seg-source>'
        f'<target>{marks((2, "b."), (1, "a."))}</target>',
        '<source>one<x id="1"/>t<g id="2">w</g>o</source>'
        '<target>eins <mrk mtype="x-sdl-deleted">drei </mrk>zwei</target>',
        '<source>C</source><target state="needs-adaptation">c</target>',
        '<source>D</source><target state="new">d</target>',
        "<source>E</source><alt-trans><target>e</target></alt-trans>",
        "<source>OK</source><target>OK</target>",
    ))  # fmt: skip
    pairs = read(path)
    assert list(pairs) == [("A.", "a."), ("B.", "b."), ("one two", "eins zwei")]
    assert pairs.skipped == {
        "a fuzzy translation": 1,
        "no translation": 2,
        "the source as the target": 1,
    }
    assert read(path, source_lang="de")[0] == ("a.", "A.")


def test_what_a_reviewer_rejected_is_skipped(write):
    unit = '<seg-source><mrk mtype="seg" mid="1">a</mrk></seg-source>'
    unit += '<target><mrk mtype="seg" mid="1">b</mrk></target><seg-defs><seg id="1" {}/></seg-defs>'
    marks = (
        'conf="RejectedTranslation"',
        'conf="Draft" percent="80"',
        'conf="Translated" percent="80"',
    )
    pairs = read(write("a.sdlxliff", xliff(*map(unit.format, marks))))
    assert len(pairs) == 1 and set(pairs.skipped) == {
        "a rejected translation",
        "a fuzzy translation",
    }


def test_xliff_2_takes_segments_and_not_matches(write):
    text = """<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="en" trgLang="de"><file>
    <unit><matches><match><source>x</source><target>y</target></match></matches>
    <segment><source>a <pc>big</pc><ph type="fmt" subType="xlf:lb"/>lid</source>
    <target>ein<cp hex="0009"/><sc/>Deck<ec/>el</target></segment>
    <ignorable><source>-</source><target>+</target></ignorable></unit>
    <group translate="no">
    <unit><segment><source>p</source><target>q</target></segment></unit></group>
    </file></xliff>"""
    assert list(read(write("a.xlf", text))) == [("a big lid", "ein Deckel")]


PO = r"""#a comment
msgid ""
msgstr "Language: de_AT\n"
"Content-Type: text/plain; charset=ISO-8859-15\n"

msgctxt "menu"
msgid "_Open"
msgstr "Ö_ffnen"

msgid "%d \"lid\""
msgid_plural "%d lids"
msgstr[0] "%d Deckel"
msgstr[1] ""
"%d\nDeckel €"

#, c-format, fuzzy
msgid "a"
msgstr "b"

msgid "c"
msgstr ""

#~ msgid "d"
#~ msgstr "e"
"""
MESSAGES = [("Open", "Öffnen"), ('… "lid"', "… Deckel"), ("… lids", "… Deckel €")]


def test_po_and_mo_give_the_same_pairs(write, tmp_path):
    pairs = read(write("a.po", PO.encode("iso8859_15")))
    assert (list(pairs), pairs.source_lang, pairs.target_lang) == (MESSAGES, "en", "de-AT")
    assert pairs.skipped == {
        "a fuzzy translation": 1,
        "no translation": 1,
        "an obsolete message": 1,
    }
    polib.pofile(PO.replace("#a", "# a")).save_as_mofile(tmp_path / "a.mo")
    assert sorted(read(tmp_path / "a.mo")) == sorted(MESSAGES)
    assert ("Öffnen", "Open") in read(tmp_path / "a.mo", source_lang="de", target_lang="en")
    with pytest.raises(TermalignError, match="there is no fr text; it has en, de-AT"):
        read(tmp_path / "a.mo", target_lang="fr")


@pytest.mark.parametrize(
    "text",
    [
        "Manual;;\n\nID;English;German\n1;a, b;c\n;;\n2;d;e\n",
        'sep=,\nKey,Target (de),Source (en-US),Note\nk,c,"a, b",x\nk,e,d,\n',
        '"a, b",c,EN,DE\nd,e,EN,DE\n',
        "Translation;English\nc;a, b\ne;d\n",
        "text_de;text_en\nc;a, b\ne;d\n",
        "Domain;Benennung DE;Benennung EN\nx;c;a, b\ny;e;d\n",
        "Project;Mower\nEnglish;German\n\nID;Source;Target\n1;a, b;c\n2;d;e\n",
        "source;target;fuzzy\na, b;c;False\nx;y;True\nd;e;False\n",
        "source|target\na, b|c\nd|e",
        'A title\n"a, b";c\n"d";"e"\n',
        "1;a, b;c;2024-01-01\n2;d;e;2024-01-02\n",
        'en,de\n"a,\nb",c\nd,"e\n"\n',
        'en\tde\n"a,\nb"\tc\nd\te\nen\tde\n',
    ],
)
def test_a_table_however_it_is_laid_out(text, write):
    assert list(read(write("a.csv", text), **EN_DE)) == [("a, b", "c"), ("d", "e")]


@pytest.mark.parametrize("separator", ",;\t")
def test_a_lone_quote_swallows_nothing(separator, write):
    rows = [('"Open it', "Auf"), ("b", "c"), ('a 5"', "d"), ("e", 'f"')]
    assert list(read(write("a.csv", "\n".join(map(separator.join, rows))))) == rows


def test_words_that_are_also_language_codes_make_no_header(write):
    rows = [("file", "archivo"), ("it", "lo"), ("help", "ayuda")]
    assert list(read(write("a.csv", "\n".join(map(",".join, rows))))) == rows


def test_unclear_columns_are_asked_for(write):
    path = write("a.csv", "Alt;Neu;Hinweis\nlid;Deckel;gut\nfan;Lüfter;neu\n")
    with pytest.raises(TermalignError, match="--columns 2,3"):
        read(path)
    assert list(read(path, columns=["neu", "Alt"])) == [("Deckel", "lid"), ("Lüfter", "fan")]
    assert read(path, columns=[1, 3])[1] == ("lid", "gut")
    for given, columns, message in (
        (path, [1, 9], "no columns 1 and 9"),
        (SAMPLE, [1, 2], "no table"),
    ):
        with pytest.raises(TermalignError, match=message):
            read(given, columns=columns)


def test_two_regions_of_a_language_are_asked_for(write):
    units = {"en": "bus", "pt-BR": "ônibus", "pt-PT": "autocarro"}
    for path in (
        write("a.tmx", tmx(units)),
        write("a.csv", f"{','.join(units)}\n{','.join(units.values())}"),
    ):
        with pytest.raises(TermalignError, match="pt-BR and pt-PT"):
            read(path, target_lang="pt")
        assert list(read(path, target_lang="PT_pt")) == [("bus", "autocarro")]


def test_every_sheet_with_a_header_is_read_by_language(tmp_path, caplog):
    book = openpyxl.Workbook()
    for name, rows in {
        "Notes": [["Written by", "Ann"]],
        "One": [["Title"], [], ["No", "English", "German"], [1, *PAIRS[0]]],
        "French": [["en", "fr"], ["lid", "couvercle"]],
        "Two": [["de", "en"], PAIRS[1][::-1]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert list(read(tmp_path / "a.xlsx", target_lang="de")) == PAIRS
    assert "'French'" in caplog.text and "'Notes'" in caplog.text


def test_a_docbin_gives_its_pairs_and_languages(docs, pairs, tmp_path):
    DocBin(docs=docs[:3], store_user_data=True).to_disk(tmp_path / "a.spacy")
    found = read(tmp_path / "a.spacy")
    assert (list(found), found.target_lang) == (pairs[:3], "de")
    DocBin(docs=docs[:3]).to_disk(tmp_path / "b.spacy")
    with pytest.raises(TermalignError, match="store_user_data"):
        read(tmp_path / "b.spacy")


@pytest.mark.parametrize(
    ("lang", "text", "pages"),
    [
        ("fr", "Vérifiez le câble, s’il est usé.", ["cp1252", "mac_roman"]),
        ("de", "Prüfen Sie die Größe.", ["cp850"]),
        ("pl", "Sprawdź ostrza i włącz kosiarkę.", ["cp1250", "iso8859_2"]),
        ("ru", "Проверьте ножи и кабель.", ["cp1251", "koi8_r", "cp866"]),
        ("ja", "刃とケーブルを確認してください。", ["cp932", "euc_jp"]),
    ],
)
def test_a_code_page_is_told_by_the_language(lang, text, pages, write):
    for page in pages:
        assert (
            read(
                write("a.tsv", f"Check it.\t{text}".encode(page)),
                source_lang="en",
                target_lang=lang,
            )[0].target
            == text
        )


def test_an_ambiguous_code_page_is_asked_for_and_a_wrong_label_overruled(write):
    with pytest.raises(TermalignError, match=r"could be cp1252 or cp1250.*--encoding"):
        read(write("a.tsv", "very\ttrès".encode("cp1252")))
    declaration = '<?xml version="1.0" encoding="ISO-8859-1"?>'
    assert list(read(write("a.tmx", declaration + TMX))) == PAIRS


def test_a_folder_gives_the_language_that_is_asked_for(tmp_path, write, caplog):
    write("a.tmx", TMX), write("b.po", PO), write("c.tmx", tmx({"en": "lid", "fr": "couvercle"}))
    write("d.xlf", xliff("<source>x</source>")), write("readme.md", "")
    assert list(read(tmp_path, target_lang="de")) == PAIRS + MESSAGES
    assert all(name in caplog.text for name in ("c.tmx", "d.xlf", "readme.md"))
    with pytest.raises(TermalignError, match="there is no de text"):
        read(tmp_path)


@pytest.mark.parametrize("content", [TMX.encode(), gzip.compress(TSV.encode(), mtime=0)])
def test_standard_input(content, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert list(read("-")) == PAIRS


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_many_pipes_can_each_be_read_again(tmp_path):
    pipes = [files.ByteFile(tmp_path / str(n)) for n in range(20)]
    for pipe in pipes:
        os.mkfifo(pipe.path)
        threading.Thread(target=pipe.path.write_text, args=(pipe.path.name,), daemon=True).start()
    for _ in range(2):
        assert [int(b"".join(pipe.byte_chunks())) for pipe in pipes] == list(range(20))


@pytest.mark.parametrize("name", ["a.tmx", "a.tsv"])
def test_pieces_may_end_anywhere(name, write, monkeypatch):
    text = {"a.tmx": TMX.replace("Shut", "Sh&#x0002;ut"), "a.tsv": TSV.replace("\n", "\r\n")}[name]
    for size in range(60, 90):
        monkeypatch.setattr(files, "_CHUNK", size)
        assert list(read(write(name, text))) == PAIRS


def test_limits(write, tmp_path):
    pairs = read(write("a.tsv", TSV + "long " * 30_000 + "\tlang\n"))
    assert list(pairs) == PAIRS and pairs.skipped == {"over 100,000 characters": 1}
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", b" " * 70_000_000)
    for path, message in (
        (
            write("a.tmx", tmx({"en": "<hi>" * 150 + "x" + "</hi>" * 150, "de": "y"})),
            "nested over 100",
        ),
        (
            write(
                "b.tmx",
                tmx(
                    {"en": "&e9;", "de": "y"},
                    doctype=f'<!DOCTYPE tmx [<!ENTITY e0 "x">{entities}]>',
                ),
            ),
            "XML is broken",
        ),
        (write("b.tsv.gz", gzip.compress(b"a" * 70_000_000)), "unpacks to over"),
        (tmp_path / "a.xlsx", "unpacks to over"),
    ):
        with pytest.raises(TermalignError, match=message):
            read(path)


def test_a_file_that_is_cut_off_is_refused(docs, cli, write, tmp_path):
    cli("convert", SAMPLE, "-o", tmp_path / "a.xlsx")
    polib.pofile(PO.replace("#a", "# a")).save_as_mofile(tmp_path / "a.mo")
    DocBin(docs=docs[:3], store_user_data=True).to_disk(tmp_path / "a.spacy")
    write("a.po", PO.partition("#, c")[0]), write("a.xlf", xliff("<source>x</source>"))
    for path in list(tmp_path.glob("a.*")):
        path.write_bytes(path.read_bytes()[:-9])
        [line] = cli("convert", path, status=1).err.splitlines()
        assert line.startswith(f"Error: {path}")


def test_a_termbase_keeps_synonyms_copies_and_terms_without_a_translation(write):
    def part(lang, *terms):
        groups = "".join(f"<tig><term>{term}</term></tig>" for term in terms)
        return f'<langSet xml:lang="{lang}">{groups}</langSet>'

    concepts = (
        part("de", "Akku", "Batterie") + part("en", "battery"),
        part("en", "Motor") + part("de", "Motor"),
        part("en", "lid"),
    )
    path = write(
        "a.tbx", f"<martif>{''.join(f'<termEntry>{c}</termEntry>' for c in concepts)}</martif>"
    )
    assert read_termbase([path], ("en", "de")) == [
        ("battery", "akku"),
        ("battery", "batterie"),
        ("motor", "motor"),
    ]
    assert read_terms(path, ("en", "de"), None) == ["battery", "Motor", "lid"]
    for name, text in (
        ("a.txt", "a, b\nc\n"),
        ("b.csv", 'English\n"a, b"\nc\n'),
        ("a.csv", 'term,count\n"a, b",2\nc,1\n'),
        ("b.txt", "# OmegaT\na, b\tx\tnote\nc\ty\n"),
    ):
        assert read_terms(write(name, text), ("en", "de"), None) == ["a, b", "c"]


def test_the_shared_cases_and_every_public_file(public_data, cli, tmp_path):
    for expected in (public_data / "formats" / "cases").glob("*.expected.tsv"):
        [case] = set(expected.parent.glob(expected.name.replace("expected.tsv", "*"))) - {expected}
        cli("convert", case, "-s", "en", "-t", "de", "-o", tmp_path / "out.tsv")
        assert (tmp_path / "out.tsv").read_bytes() == expected.read_bytes()
    targets = {"ImportTest1C.tmx": "ja", "Example_Astronomy_DCA_VALID.tbx": "es"}
    for folder in ("po", "tbx", "tmx", "xliff", "xliff2"):
        for path in (public_data / "formats" / folder).iterdir():
            try:
                assert len(read(path, target_lang=targets.get(path.name)))
            except TermalignError as error:
                assert "it holds no translation" in str(error)
