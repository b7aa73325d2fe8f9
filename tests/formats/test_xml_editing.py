"""Copies of XML files keep every byte that is not edited."""

import codecs
import gzip
import random

import pytest

import spacy_termalign as termalign
from spacy_termalign.formats import files
from spacy_termalign.formats.text.decoding import TextFile
from spacy_termalign.formats.xml.editing import XmlCopy
from spacy_termalign.formats.xml.tmx import tmx_without


@pytest.mark.parametrize(
    ("encoding", "text", "added"),
    [
        ("UTF-8", "ä".encode(), "ü€語".encode()),
        ("windows-1252", b"\xe4", b"\xfc\x80&#35486;"),
        ("ISO-8859-1", b"\xe4", b"\xfc&#8364;&#35486;"),
        ("ISO-8859-1", b"a", b"&#252;&#8364;&#35486;"),
        # Python encodes this character with other bytes.
        ("cp932", b"\xfb\xfc", b"&#252;&#8364;\x8c\xea"),
    ],
)
def test_edits_are_in_the_encoding_of_the_file(write, encoding, text, added):
    start = f'<?xml version="1.0" encoding="{encoding}"?>\r\n<a>'.encode() + text
    xml = XmlCopy(TextFile(write("a.xml", start + b"<!-- <b> --><b c='>'>old</b><d /></a>")))
    b, d = xml.root.iter("b", "d")
    end = xml.outer(d).stop
    xml.replace(slice(end, end), "<e/>")
    xml.replace(slice(end, end), "<f/>")
    xml.replace(xml.content(b), "ü€語")
    xml.set_attribute(b, "c", "1")
    xml.set_attribute(d, "c", "2")
    rest = b"<!-- <b> --><b c='1'>" + added + b'</b><d c="2" /><e/><f/></a>'
    assert xml.to_bytes() == start + rest


def random_memory(rng, encoding):
    """Return a TMX file, the pairs to remove, and the file without those."""
    end, prefix = rng.choice(["\n", "\r\n", ""]), rng.choice(["", "t:"])
    start = (
        f'<?xml version="1.0" encoding="{encoding}"?>{end}<?style <tu>?>'
        '<!DOCTYPE tmx [<!-- it\'s <tu> --><!ENTITY e "a>b">]>'
        f"<{prefix}tmx xmlns:t='urn:t'><header srclang='en' /><{prefix}body>"
    )
    pieces, removed = [(start, True)], set()
    for n in range(40):
        texts = {"en": f"wheel {n}", "de": f"Räder {n}", "fr": f"roue {n}"}
        languages = ["en", *rng.choice([["de"], ["fr", "de"], ["de", "fr"], ["fr"]])]
        is_removed = "de" in languages and rng.random() < 0.4
        removed |= {(texts["en"], texts["de"])} if is_removed else set()
        stays = not is_removed or len(languages) == 3
        pieces.append((rng.choice(["", f"{end}<!-- </tu> {n} -->", "<?pi?>"]), True))
        pieces.append((f"{end}\t<{prefix}tu tuid='{n}/>'><note>&e;<![CDATA[<tuv>]]></note>", stays))
        for lang in languages:
            seg = f"<seg>{texts[lang]}<ph>&lt;b></ph></seg>"
            variant = f'{end}\t\t<{prefix}tuv xml:lang="{lang}">{seg}</{prefix}tuv>'
            pieces.append((variant, stays and not (is_removed and lang == "de")))
        pieces.append((f"{end}\t</{prefix}tu >", stays))
    pieces.append((f"{end}</{prefix}body></{prefix}tmx>{end}<!-- end -->", True))
    return "".join(x for x, _ in pieces), removed, "".join(x for x, stays in pieces if stays)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("encoding", "mark"),
    [("utf-8", codecs.BOM_UTF8), ("utf-16-be", codecs.BOM_UTF16_BE), ("cp1252", b"")],
)
def test_a_random_memory_only_loses_its_pairs(write, monkeypatch, seed, encoding, mark):
    rng = random.Random(seed)
    monkeypatch.setattr(files, "_CHUNK", rng.randrange(200, 400))
    old, removed, new = random_memory(rng, encoding.removesuffix("-be"))
    data = mark + old.encode(encoding)
    path = write("a.tmx.gz", gzip.compress(data)) if seed % 2 else write("a.tmx", data)
    copy = b"".join(tmx_without(TextFile(path), "de", removed))
    assert copy == mark + new.encode(encoding)
    was, now = (
        set(termalign.read(x, source_lang="en", target_lang="de"))
        for x in (path, write("b.tmx", copy))
    )
    assert removed and now == was - removed


def test_another_variant_of_the_target_language_stays(write):
    en, de, at = (
        f'<tuv xml:lang="{lang}"><seg>{text}</seg></tuv>'
        for lang, text in (("en", "lid"), ("de-DE", "Rad"), ("de-AT", "Rad"))
    )
    memory = "<tmx><body><tu>{}</tu></body></tmx>".format
    copy = tmx_without(TextFile(write("a.tmx", memory(en + de + at))), "de-DE", {("lid", "Rad")})
    assert b"".join(copy).decode() == memory(en + at)


@pytest.mark.parametrize("body", ["&u;<tu/>", "<tu>&v;</tu>"])
def test_a_memory_whose_entities_hold_elements_is_refused(write, body):
    entities = '<!ENTITY v "<tuv><seg>a</seg></tuv>"><!ENTITY u "<tu>&v;</tu>">'
    file = TextFile(write("a.tmx", f"<!DOCTYPE tmx [{entities}]><tmx><body>{body}</body></tmx>"))
    with pytest.raises(termalign.TermalignError, match="entities hold elements"):
        list(tmx_without(file, "de", set()))
