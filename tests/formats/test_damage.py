"""No damage to a file gives a traceback: it gives pairs, or a message."""

import json
import random
from contextlib import suppress

import pytest
from samples import KEYED, QT, SRT, VTT, WORDFAST, XCSTRINGS, mo_with_macro, pdf, zipped
from test_reading import TMX

from spacy_termalign import TermalignError, read
from spacy_termalign.formats.documents.reading import read_document
from spacy_termalign.formats.inline.tidying import plain_pairs
from spacy_termalign.formats.text.decoding import TextFile

ROUNDS = 150
PIECES = [
    *"\"'\\{}[]<>&%*_`:;,=#|@\t\n\r\0 -1aé",
    *("\\u", "\\ud800", "\\'", "{\\b ", "&#", "{n, plural, one {", "{0,choice,", ":ref:`", "-->"),
    *("٣٣", "&'", "\u0301", "<![", "%-"),
]


def damaged(sound, chance):
    data = bytearray(sound.encode() if isinstance(sound, str) else sound)
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(data) + 1)
        new = chance.choice([chance.choice(PIECES).encode(), chance.randbytes(1), b""])
        data[place : place + chance.choice([0, 1, 1, len(new), 8])] = new
    return bytes(data)


def read_or_refuse(*paths, **options):
    with suppress(TermalignError):
        assert all(
            (source + target).encode() and target for source, target in read(*paths, **options)
        )


@pytest.mark.parametrize("kind", KEYED)
def test_keyed_files(kind, write):
    (source, target, make), chance = KEYED[kind], random.Random(0)
    for _ in range(ROUNDS):
        files = (
            write(source, make("Lid", "Fan")),
            write(target, damaged(make("Deckel", "Tür"), chance)),
        )
        read_or_refuse(*files)


FILES = {
    **{"a.ts": QT, "a.xcstrings": XCSTRINGS, "a.txt": WORDFAST, "a.mo": mo_with_macro()},
    "a.zip": zipped({"a.tmx": TMX, "b.zip": zipped({"a.ts": QT})}),
    "a.tmx": TMX,
    "a.po": 'msgid ""\nmsgstr "Language: de\\n"\n\nmsgctxt "a"\nmsgid "Lid"\nmsgstr "D\\x65ckel"\n',
    "a.xlf": '<xliff version="1.2"><file source-language="en" target-language="de"><body>'
    '<trans-unit id="1"><source>A <g id="1">lid</g></source><target>Deckel</target></trans-unit>'
    "</body></file></xliff>",
    "a.jsonl": '{"source": "Lid", "target": "Deckel"}\n',
    "a.csv": 'en,pl\n"a\\"b",c\\,d\n\'e\',"f\ng"\n',
}


@pytest.mark.parametrize("name", FILES)
def test_files_of_pairs(name, write):
    chance = random.Random(0)
    for _ in range(ROUNDS):
        read_or_refuse(write(name, damaged(FILES[name], chance)), target_lang="pl" * ("xc" in name))


def test_json_of_any_shape(write):
    chance = random.Random(0)
    keys = [*json.loads(XCSTRINGS), "de", "localizations", "variations", "plural", "stringUnit"]
    keys += ["value", "one", "other", "a_other", "message", "id"]

    def value(depth):
        items = [value(depth - 1) for _ in range(chance.randrange(3) if depth else 0)]
        record = {chance.choice(keys): item for item in items}
        return chance.choice([record, record, record, items, "en", "\ud800", 1, None])

    for _ in range(ROUNDS):
        read_or_refuse(*(write(name, json.dumps(value(3))) for name in ("en.json", "de.json")))
        catalogue = {"sourceLanguage": "en", "strings": {"a": {"localizations": {"de": value(4)}}}}
        read_or_refuse(write("a.xcstrings", json.dumps(catalogue)))


DOCUMENTS = {
    **{"a.srt": SRT, "a.vtt": VTT, "a.txt": "Care\n====\n\nA pro-\ntected lid.\n"},
    "a.html": "<!DOCTYPE html><h1>Care</h1><![CDATA[x]]><p>A <a href='#'>lid<sup>1</sup></a>&amp;",
    "a.md": "# Care\n\n- A *lid* [here](a.md)\n\n| a | b |\n|---|---|\n| `c` | <b>d</b> |\n",
    "a.pdf": pdf([(50, 100, "A pro-"), (50, 112, "tected lid."), (300, 770, "1")], [(9, 9, "Fan")]),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_documents(name, write):
    chance = random.Random(0)
    for _ in range(ROUNDS):
        with suppress(TermalignError):
            file = TextFile(write(name, damaged(DOCUMENTS[name], chance)))
            assert all(paragraph.text.encode() for paragraph in read_document(file))


def test_syntax_inside_segments():
    chance = random.Random(0)
    for _ in range(20 * ROUNDS):
        source, target = ("".join(chance.choices(PIECES, k=8)) for _ in range(2))
        assert ["".join(pair).encode() for pair in plain_pairs(source, target)]
