import gzip
import json
import unicodedata

import pytest

from spacy_termalign import TermalignError, read

PAIRS = [("Shut the lid.", "Schließen Sie den Deckel."), ('A 5" fan', "Ein 5-Zoll-Lüfter")]
TSV = "".join(f"{source}\t{target}\n" for source, target in PAIRS)


def tmx(*units, srclang="en", doctype=""):
    variants = (
        "".join(f'<tuv xml:lang="{lang}"><seg>{text}</seg></tuv>' for lang, text in unit.items())
        for unit in units
    )
    body = "".join(f"<tu>{unit}</tu>\n" for unit in variants)
    return f'{doctype}<tmx version="1.4"><header srclang="{srclang}"/><body>\n{body}</body></tmx>'


def xliff(*units):
    body = "".join(f"<trans-unit>{unit}</trans-unit>\n" for unit in units)
    file = f'<file source-language="en" target-language="de">\n{body}</file>'
    return f'<xliff version="1.2">{file}</xliff>'


TMX = tmx(*({"en": source, "de": target} for source, target in PAIRS))
FILES = {
    "a.tsv": TSV,
    "a.tmx": TMX,
    "a.jsonl": "".join(json.dumps({"source": s, "target": t}) + "\n" for s, t in PAIRS),
    "a.csv": "English,German\nShut the lid.,Schließen Sie den Deckel.\n"
    '"A 5"" fan",Ein 5-Zoll-Lüfter\n',
    "a.po": "".join(f'msgid {json.dumps(s)}\nmsgstr "{t}"\n\n' for s, t in PAIRS),
    "a.xlf": xliff(*(f"<source>{s}</source><target>{t}</target>" for s, t in PAIRS)),
    "bars.txt": TSV.replace("\t", " ||| "),
}
SAVED_AS = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.encode("cp1252"),
    "control character": lambda text: text.replace("Shut", "Shut\x02").encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "odd spaces": lambda text: text.replace("the lid", "the\u00a0 l\u00adid").encode(),
}


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("name", FILES)
def test_every_format_however_it_was_saved(write, name, saved):
    path = write(name, SAVED_AS[saved](FILES[name]))
    assert list(read(path, source_lang="en", target_lang="de")) == PAIRS


@pytest.mark.parametrize("name", FILES)
def test_the_format_is_recognised_without_an_extension(write, name):
    assert list(read(write("export", FILES[name]))) == PAIRS


def test_two_line_parallel_files_in_either_order(write):
    english = write("manual.en", "".join(f"{source}\n" for source, _ in PAIRS))
    german = write("manual.de", "".join(f"{target}\n" for _, target in PAIRS))
    for pairs in (read(english, german), read(german, english, source_lang="en")):
        assert (list(pairs), pairs.source_lang, pairs.target_lang) == (PAIRS, "en", "de")


def test_several_files_are_read_in_the_first_ones_direction(write):
    turned = "".join(f"{target}\t{source}\n" for source, target in PAIRS)
    assert list(read(write("a.tmx", TMX), write("b.de-en.tsv", turned))) == PAIRS * 2
    with pytest.raises(TermalignError, match="one language pair at a time"):
        read(write("a.tmx", TMX), write("c.en-fr.tsv", TSV))


@pytest.mark.parametrize(
    ("name", "languages"),
    [
        ("help.en-de.tsv", ("en", "de")),
        ("tm_en-US_pt-BR.tsv", ("en-US", "pt-BR")),
        ("notes.tsv", ("und", "und")),
    ],
)
def test_languages_come_from_the_files_name(write, name, languages):
    pairs = read(write(name, TSV))
    assert (pairs.source_lang, pairs.target_lang) == languages


@pytest.mark.parametrize("header", ["source\ttarget", "English\tGerman", "A title\n\nEN\tde_DE"])
def test_a_header_is_no_pair(write, header):
    assert list(read(write("a.tsv", f"{header}\n{TSV}"))) == PAIRS


def test_columns_are_chosen_by_language(write):
    table = write("a.tsv", "ID\tde\tfr\ten\n7\tDeckel\tcouvercle\tlid\n")
    assert list(read(table, source_lang="en", target_lang="de")) == [("lid", "Deckel")]


def test_a_spreadsheets_quotes_are_undone_and_a_texts_are_kept(write):
    assert list(read(write("a.tsv", '"A 5"" fan"\tLüfter\n'))) == [('A 5" fan', "Lüfter")]
    assert list(read(write("b.tsv", '"Hi"\t„Hallo“\n'))) == [('"Hi"', "„Hallo“")]


def test_tmx_sides_are_chosen_by_language(write):
    path = write("a.tmx", tmx({"FR": "bac", "de-DE": "Fach", "EN-us": "tray"}, {"en": "lid"}))
    pairs = read(path, target_lang="de")
    assert (list(pairs), pairs.target_lang) == ([("tray", "Fach")], "de-DE")
    assert list(read(path, source_lang="de", target_lang="fr")) == [("Fach", "bac")]
    with pytest.raises(TermalignError, match=r"it has fr, de-DE, en-US, en\. Choose"):
        read(path)
    with pytest.raises(TermalignError, match="there is no ja text"):
        read(path, target_lang="ja")


def test_tmx_codes_go_and_words_stay_whole_and_apart(write):
    text = 'A <bpt i="1">&lt;b></bpt>b<ept i="1">&lt;/b></ept>ig<ph>br</ph>'
    text += "<![CDATA[lid]]> <hi>now</hi>&#x1;"
    assert read(write("a.tmx", tmx({"en": text, "de": "x"})))[0].source == "A big lid now"


def test_tmx_never_reads_other_files(write):
    secret = write("secret.txt", "hidden")
    doctype = f'<!DOCTYPE tmx [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'
    with pytest.raises(TermalignError, match=r"a\.tmx, line 2"):
        read(write("a.tmx", tmx({"en": "&e;", "de": "x"}, doctype=doctype)))


def test_an_empty_side_is_reported_with_its_line_and_shifts_nothing(write, caplog):
    path = write("a.tsv", "one\teins\ntwo\t\nthree\tdrei\n")
    pairs = read(path)
    assert list(pairs) == [("one", "eins"), ("three", "drei")]
    assert pairs.skipped == {"an empty side": 1} and "a.tsv, line 2" in caplog.text
    assert read(path, verbatim=True)[1] == ("two", "")


def test_colour_codes_are_dropped(write):
    assert list(read(write("a.tsv", "\x1b[32mlid\x1b[0m\tDeckel"))) == [("lid", "Deckel")]


def test_only_real_line_ends_split_lines(write):
    english, german = write("a.en", "a\u2028b\x0bc\rd\ne\n"), write("a.de", "x\ny\n")
    assert list(read(english, german)) == [("a b c d", "x"), ("e", "y")]


def test_a_legacy_encoding_can_be_named(write):
    assert list(read(write("a.tsv", TSV.encode("cp1252")), encoding="cp1252")) == PAIRS


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tsv", "a\tb\nno tab\n", "a.tsv, line 2: there is no tab"),
        ("a.tsv", "a\tb\nf\tg\nc\td\te\n", "a.tsv, line 3: 3 columns"),
        ("a.tsv", "ä\tö\nc\t".encode() + b"\xfc\n", "a.tsv, line 2: this is not UTF-8"),
        ("a.tsv", "", "a.tsv: it holds no translation"),
        ("a.txt", "a ||| b\nc ||| d ||| e\n", "a.txt, line 2: there must be one"),
        ("a.txt", "just prose\n", "a.txt: it holds no pairs"),
        ("a.txt", bytes(range(4)) * 99 + bytes(99), "a.txt: this is not a text file"),
        ("a.jsonl", '{"source": "a", "target": "b"}\n{oops\n', "a.jsonl, line 2: this is not JSON"),
        ("a.jsonl", '{"source": "a"}\n', "a.jsonl, line 1: each line must be"),
        ("a.jsonl", '{"source": 1, "target": "b"}\n', "must be strings"),
        ("a.jsonl", '{"source": "a", "target": "b", "terms": [[0, 5]]}\n', "line 1: the term"),
        ("a.tmx", TMX[:-30], "a.tmx, line 3: the XML is broken"),
        ("a.tmx", "<html/>", "a.tmx: it holds no translation"),
        (
            "a.tsv.gz",
            gzip.compress(TSV.encode(), mtime=0)[:-12],
            "a.tsv.gz: the gzip data is cut off",
        ),
    ],
)
def test_a_fault_names_its_file_and_line(write, name, content, message):
    with pytest.raises(TermalignError, match=message):
        read(write(name, content))


def test_parallel_files_of_unequal_length_are_refused(write):
    with pytest.raises(
        TermalignError, match=r"a\.en has 2 lines and .*a\.de has 1.*termalign sentences"
    ):
        read(write("a.en", "one\ntwo\n"), write("a.de", "eins\n"))
