"""The files of software projects, and archives."""

import gzip
import json

import pytest
from samples import KEYED, KEYED_PAIRS, QT, XCSTRINGS, zipped
from test_reading import PAIRS, TMX, TSV, xliff

from spacy_termalign import TermalignError, read, read_documents
from spacy_termalign.formats.termbases.reading import read_termbase


@pytest.mark.parametrize("kind", KEYED)
def test_two_files_a_folder_and_an_archive_give_the_same_pairs(kind, write, tmp_path):
    source, target, make = KEYED[kind]
    files = {source: make("Lid", "Fan"), target: make("Deckel", "Lüfter"), "package.json": "{}"}
    one, other, _ = (write(f"app/{name}", text) for name, text in files.items())
    for pairs in (
        read(one, other),
        read(other, one, target_lang="de"),
        read(tmp_path / "app", target_lang="de"),
        read(write("app.zip", zipped(files))),
    ):
        assert (sorted(pairs), pairs.source_lang, pairs.target_lang) == (KEYED_PAIRS, "en", "de")


def test_a_project_gives_any_two_of_its_languages(write, tmp_path):
    make = KEYED["android"][2]
    for folder, word in {
        "": "Lid",
        "-pt": "Tampo",
        "-pt-rBR": "Tampa",
        "-b+sr+Latn": "Kapak",
    }.items():
        write(f"res/values{folder}/strings.xml", make(word, "x"))
    write("res/values-night/strings.xml", make("Dark", "x"))
    write("node_modules/x/values/s.xml", make("a", "x"))
    write("node_modules/x/values-pt/s.xml", make("b", "x"))
    assert list(read(tmp_path, target_lang="pt")) == [("Lid", "Tampo")]
    assert list(read(tmp_path, source_lang="sr", target_lang="pt-BR")) == [("Kapak", "Tampa")]
    named = [tmp_path / f"res/values{folder}/strings.xml" for folder in ("", "-pt", "-b+sr+Latn")]
    assert list(read(*named, target_lang="sr")) == [("Lid", "Kapak")]
    with pytest.raises(TermalignError, match=r"it has en, sr-Latn, pt, pt-BR\. Choose"):
        read(tmp_path)


def test_android_plurals_arrays_and_keys_that_one_side_lacks(write):
    def strings(text, plurals, *arrays):
        forms = "".join(f'<item quantity="{k}">{x}</item>' for k, x in plurals.items())
        lists = "".join(
            f'<string-array name="l{n}"><item>{"</item><item>".join(items)}</item></string-array>'
            for n, items in enumerate(arrays)
        )
        return (
            f'<resources xmlns:x="x">{text}<plurals name="a">{forms}</plurals>{lists}</resources>'
        )

    source = strings(
        """<string name="a">"Ann\\'s <b>lid</b>\\n<x:g id="n">%s</x:g>"</string>"""
        '<string name="b">Only here</string><string name="c" translatable="false">id</string>',
        {"one": "fan", "other": "fans"}, ["red", "blue"], ["a", "b"],
    )  # fmt: skip
    target = strings(
        '<string name="z">Tylko tu</string><string name="a">Pokrywa Ani %s</string>',
        {"one": "wiatrak", "few": "wiatraki", "other": "wiatraka"}, ["czerwony", "modry"], ["b"],
    )  # fmt: skip
    pairs = read(write("a.en.xml", source), write("a.pl.xml", target))
    assert list(map("|".join, pairs)) == [
        *("Ann's lid …|Pokrywa Ani …", "fan|wiatrak", "fans|wiatraki", "red|czerwony", "blue|modry")
    ]
    assert pairs.skipped == {
        "a further plural form": 1,
        "a key that the target lacks": 1,
        "a key that the source lacks": 1,
        "a mark not to translate": 1,
        "a list of another length": 1,
    }


def test_json_plurals_lists_and_comments(write):
    source = '{// note\n"fan_one": "fan", "fan_other": "fans", "l": [{"t": "lid"}], "n": 1,}'
    target = json.dumps({"l": [{"t": "蓋"}], "fan_other": "扇"})
    pairs = read(write("en.json", source), write("ja.json", target))
    assert list(pairs) == [("fan", "扇"), ("fans", "扇"), ("lid", "蓋")]


def test_xcode_and_qt_skip_what_is_unfinished_or_old(write):
    pairs = read(write("a.xcstrings", XCSTRINGS), target_lang="pl")
    assert list(pairs) == [("Lid", "Pokrywa"), ("… fan", "… wiatrak"), ("… fans", "… wiatraki")]
    assert pairs.skipped.total() == 4
    pairs = read(write("a.ts", QT))
    assert list(pairs) == [("Lid", "Tampa"), ("… fan(s)", "… ventilador")]
    assert (pairs.target_lang, pairs.skipped.total()) == ("pt-BR", 2)


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        (".yml", "a: b\n", "a YAML file.*XLIFF"),
        (".sdltm", "SQLite format 3\0", "Trados memory.*TMX"),
        ("", "%PDF-1.7", "a document.*--documents"),
        (".xml", "<strings>\n\t<s>a</s>\n</strings>", "structure that we don't know"),
        (".ts", "export default {\n\ta: 'b',\n}", "structure that we don't know"),
        (".lang", "menu.open=a\nmenu.shut=b\nmenu.help=c\n", "structure that we don't know"),
        (".txt", "1\n00:00:01,000 --> 00:00:02,000\nHi\n", "--documents"),
        (".json", '{"a": "b"', "line 1: this is not JSON"),
        (".json", '{"a":' * 150 + '"b"' + "}" * 150, "nested over 100"),
        (".json", "[" * 100_000, "nested over 100"),
        (".strings", '"a" = "b";\n"c" = "d', "line 2"),
        (".properties", "a=b\nc=\\u12", "line 2"),
    ],
    ids=lambda value: value[:12],
)
def test_structure_is_never_read_as_parallel_lines(suffix, text, message, write):
    with pytest.raises(TermalignError, match=message):
        read(write(f"en{suffix}", text), write(f"de{suffix}", text))


def test_one_keyed_file_or_two_unrelated_ones_are_refused(write):
    english = write("en.json", '{"a": "lid"}')
    with pytest.raises(TermalignError, match="strings of one language"):
        read(english)
    with pytest.raises(TermalignError, match="no key is on both sides"):
        read(english, write("de.json", '{"b": "Deckel"}'))


SOURCES, TARGETS = ("\n".join(side) for side in zip(*PAIRS, strict=True))
XLIFF = xliff(*(f"<source>{s}</source><target>{t}</target>" for s, t in PAIRS))


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("a.zip", {"../a.tmx": TMX, "__MACOSX/a.tmx": "x", "LICENSE": "x"}),
        ("a.sdlrpx", {"de-DE\\a.sdlxliff": XLIFF, "en/a.sdlxliff": xliff("<source>x</source>")}),
        ("opus.zip", {"X.de-en.de": TARGETS, "X.de-en.en": SOURCES, "X.de-en.xml": "<a/>"}),
        ("download", {"a.de": TARGETS, "a.en": SOURCES}),
        ("a.zip", {"inner.zip": zipped({"a.tsv.gz": gzip.compress(TSV.encode(), mtime=0)})}),
        ("a.zip", {"export.txt": TSV}),
    ],
)
def test_an_archive_is_read_where_it_is(name, files, write, tmp_path):
    path = write(name, zipped(files))
    assert list(read(path)) == PAIRS and list(tmp_path.iterdir()) == [path]


def test_archives_of_a_termbase_and_of_documents(write):
    assert read_termbase([write("t.zip", zipped({"a.csv": "lid,Deckel"}))], ("en", "de")) == [
        ("lid", "deckel")
    ]
    paths = (
        write(f"{x}.zip", zipped({f"{x}/a.md": text}))
        for x, text in zip(("en", "de"), PAIRS[0], strict=True)
    )
    assert list(read_documents(*paths)) == PAIRS[:1]


def test_all_that_an_archive_holds_shares_one_limit(write):
    nested = zipped({"a.tsv": TSV})
    for _ in range(101):
        nested = zipped({"a.zip": nested})
    with pytest.raises(TermalignError, match="nested over 100"):
        read(write("a.zip", nested))
    large = zipped({"a.tsv": b" " * 40_000_000})
    with pytest.raises(TermalignError, match="unpacks to over"):
        read(write("a.zip", zipped({"a.zip": large, "b.zip": large})))
