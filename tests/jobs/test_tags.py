import codecs
import json
import re
from collections import Counter

import openpyxl
import pytest
from conftest import SAMPLE
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import spacy_termalign as termalign

TAG = r"<[^<>]+>"
WIRE = (
    "Connect the <b>boundary wire</b> to the charging station.",
    "Verbinden Sie das <b>Begrenzungskabel</b> mit der Ladestation.",
)


def bare(text):
    return re.sub(TAG, "", text)


@pytest.fixture
def tagged(cli, write, model, tmp_path):
    """Run the command on a file, and give the bytes of its copy."""

    def tagged(name, content, *options):
        output = tmp_path / f"out.{name}"
        cli("tags", write(name, content), "--model", model, "-o", output, *options)
        return output.read_bytes()

    return tagged


@pytest.mark.parametrize(
    ("source", "target"),
    [
        WIRE,
        (
            'Wipe the <a href="a>b">rain sensor</a> with a <i><B>cloth</b></i>.',
            'Wischen Sie den <a href="a>b">Regensensor</a> mit einem <i><B>Tuch</b></i> ab.',
        ),
        (
            "Charge the <b>battery</b> in the <i>charging station</i>.",
            "In der <i>Ladestation</i> laden Sie den <b>Akku</b>.",
        ),
        (
            'Check the battery<x id="1"/> and the blades.<br>Clean the wheels.',
            'Prüfen Sie den Akku<x id="1"/> und die Messer.<br>Reinigen Sie die Räder.',
        ),
        (
            "Open the <b>Bluetooth</b> menu.",
            "Öffnen Sie das <b>Bluetooth</b>-Menü.",
        ),
        ("Tap <ui>Start</ui>.", "Tippen Sie auf <ui>[Starten]</ui>."),
        (
            "The lawn has 500 m<sup>2</sup> &amp; <0>%1$d blades</0>.",
            "Der Rasen hat 500 m<sup>2</sup> &amp; <0>%1$d Messer</0>.",
        ),
        (
            "Open the <b>menu...</b> now.",
            "Öffnen Sie jetzt das <b>Menü...</b>.",
        ),
        (
            "{n, plural, one {<i>one</i> blade} other {# blades}}",
            "{n, plural, one {<i>ein</i> Messer} other {# Messer}}",
        ),
        ("<p><img src=a.png>Clean it.</p>", "<p><img src=a.png>Reinigen Sie es.</p>"),
        (
            'Clean the <bpt i="1">&lt;b&gt;</bpt>blades<ept i="1">&lt;/b&gt;</ept> now.',
            'Reinigen Sie jetzt die <bpt i="1">&lt;b&gt;</bpt>Messer<ept i="1">&lt;/b&gt;</ept>.',
        ),
    ],
)
def test_tags_go_where_a_translator_would_put_them(nlp, source, target):
    plain = re.sub(r"""<[be]pt.*?pt>|<(?:[^<>"]|"[^"]*")+>""", "", target)
    assert termalign.place_tags(nlp, [(source, plain)]) == [target]


words = st.sampled_from(re.split(",", "the,battery,Akku,電池,é,5,.,(,&amp;,&lt;,%s,Go-App, ,\n"))
texts = st.lists(words, max_size=6).flatmap(lambda x: st.sampled_from([" ".join(x), "".join(x)]))
markup = st.recursive(
    texts | st.sampled_from(['<x id="1"/>', "<br/>"]),
    lambda inner: (
        st.lists(inner, max_size=4).map("".join)
        | st.tuples(st.sampled_from("big"), inner).map(lambda x: f"<{x[0]}>{x[1]}</{x[0]}>")
    ),
    max_leaves=10,
)


def nesting(text):
    """Each element with those round it. It fails unless the text is well-formed XML."""
    root = etree.fromstring(f"<root>{text}</root>")
    return Counter((x.tag, *(outer.tag for outer in x.iterancestors())) for x in root.iter())


@settings(max_examples=12, deadline=None)
@given(st.lists(st.tuples(markup, texts.filter(str.strip)), min_size=20, max_size=20))
def test_every_tag_comes_once_and_nested_as_it_was_and_the_text_is_unchanged(nlp, pairs):
    for (source, target), found in zip(pairs, termalign.place_tags(nlp, pairs), strict=True):
        assert bare(found) == target
        assert sorted(re.findall(TAG, found)) == sorted(re.findall(TAG, source))
        assert nesting(found) == nesting(source)
        assert bare(found).count("%s") == found.count("%s")


def test_codes_that_overlap_keep_their_order(nlp):
    codes = '<bx id="1"/>', '<bx id="2"/>', '<ex id="1"/>', '<ex id="2"/>'
    source = "Charge the {}battery {}in the{} charging station{}.".format(*codes)
    [found] = termalign.place_tags(nlp, [(source, "In der Ladestation laden Sie den Akku.")])
    assert tuple(re.findall(TAG, found)) == codes


def test_what_needs_no_tags_or_can_get_none_is_copied_and_faults_are_named(nlp, caplog):
    pairs = [
        (WIRE[0], "Verbinden Sie <b>das</b> Kabel."),
        ("a < b", "a ist kleiner"),
        (WIRE[0], " "),
        ("Clean <b>the blades.", "Reinigen Sie die Messer."),
        ("Clean <b>the <i>blades</b></i>.", "Reinigen Sie die Messer."),
        (WIRE[0], "Verbinden Sie <i>das</i> Kabel."),
    ]
    assert termalign.place_tags(nlp, iter(pairs)) == [target for _, target in pairs]
    assert "2 pairs with unbalanced tags in the source: pair 4 <b>, pair 5 <i>." in caplog.text
    assert "1 pair with other tags in the target than in the source: pair 6." in caplog.text


def test_it_learns_from_the_input_and_records_keep_their_fields(pairs, cli, write, tmp_path):
    records = [
        {"id": 1, "source": WIRE[0], "target": bare(WIRE[1]), "page": 3},
        {"source": "Clean <b>it.", "target": "Reinigen."},
        *({"source": source, "target": target} for source, target in pairs),
    ]
    path = write("in.en-de.jsonl", "".join(json.dumps(x) + "\n" for x in records))
    said = cli("tags", path, "-o", tmp_path / "x.jsonl", "-o", tmp_path / "x.tsv").err
    first, second, *rest = map(json.loads, (tmp_path / "x.jsonl").read_text("utf8").splitlines())
    assert first == {**records[0], "target": WIRE[1], "tag_score": first["tag_score"]}
    assert first["tag_score"] > 0.5 and "unbalanced" in second["tag_problem"]
    assert rest == records[2:] and "line 2 <b>" in said and "the tags of 1 pair" in said
    assert (tmp_path / "x.tsv").read_text("utf8").startswith("\t".join(WIRE))


XLIFF_1 = """<?xml version='1.0' encoding='{}'?>
<!DOCTYPE xliff [<!ENTITY mower "M>her">]>
<xliff version='1.2' xmlns="urn:oasis:names:tc:xliff:document:1.2"><!-- <target> -->
<file source-language="en" target-language='de' original="a>b"><body>
  <trans-unit id='1' ><source>Clean the <g id="1">blades</g> &amp; the wheels.<x id='2' /></source>
    <target state="needs-review-translation"
     >Reinigen Sie die «<g id="1">»Messer«</g>» &#38; die Räder.«<x id='2' />»</target>
    <alt-trans><source><g id="1">Blades</g></source><target>Messer</target></alt-trans>
  </trans-unit>
  <trans-unit id="2"><source>Open it. Charge the <g id="1">battery</g>.</source>
    <seg-source><mrk mtype="seg" mid="1">Open it.</mrk> <mrk mtype="seg" mid="2">Charge the <bpt
     id="1">&lt;b></bpt>battery<ept id="1">&lt;/b></ept>.</mrk></seg-source>
    <target><mrk mtype="seg" mid="1">Öffnen.</mrk> <mrk mtype="seg" mid="2">Laden Sie den «<bpt
     id="1">&lt;b></bpt>»Akku«<ept id="1">&lt;/b></ept>».</mrk></target>
  </trans-unit>
  <trans-unit id="3"><source>The <ph id="1">{{0}}</ph> battery</source><target/></trans-unit>
  <trans-unit id="4" translate="no"><source><g id="1">A</g></source><target>A</target></trans-unit>
  <trans-unit id="5"><source>Clean the <g id="1">blades</g>.</source>
    <target><![CDATA[Reinigen Sie die «]]><g id="1"><![CDATA[»Messer«]]></g><![CDATA[».]]></target>
  </trans-unit>
</body></file></xliff>
"""
XLIFF_2 = """<?xml version="1.0" encoding="{}"?>
<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.1" srcLang="en" trgLang="de">
<file id="f"><unit id="1"><originalData><data id="d">&lt;br/></data></originalData>
<segment state="initial"><source>Clean the <pc id="1">blades</pc>.<ph id="2" dataRef="d"/></source>
<target>Reinigen Sie die «<pc id="1">»Messer«</pc>».«<ph id="2" dataRef="d"/>»</target></segment>
<segment><source>Charge the <sc id="3"/>battery<ec startRef="3"/> up<cp hex="1"/>.</source>
<target>Laden Sie den «<sc id="3"/>»Akku«<ec startRef="3"/>» auf<cp hex="1"/>.</target></segment>
</unit></file></xliff>"""


def before_and_after(template):
    """What stands between « and » is to be added."""
    return re.sub("«[^»]*»", "", template), re.sub("[«»]", "", template)


@pytest.mark.parametrize("template", [XLIFF_1, XLIFF_2], ids=["1.2", "2.1"])
@pytest.mark.parametrize(
    ("encoding", "mark", "line_end"),
    [("utf-8", b"", "\n"), ("utf-16-be", codecs.BOM_UTF16_BE, "\r\n"), ("cp1252", b"", "\n")],
)
def test_xliff_gets_its_codes_and_no_other_byte_changes(tagged, template, encoding, mark, line_end):
    text = template.format(encoding.removesuffix("-be")).replace("\n", line_end)
    before, after = (mark + x.encode(encoding) for x in before_and_after(text))
    assert tagged("job.xlf", before) == after
    assert tagged("done.xlf", after) == after


@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("a.tsv", 'id\tde\ten\r\n7\tDie «<a b="c">»Messer«</a>»\tThe <a b="c">blades</a>\r\n\r\n'),
        (
            "a.csv",
            '\ufeffen;de;note\n"The <a b=""c"">blades</a>";«"»Die «<a b=""c"">»Messer«</a>"»;"x"\n'
            '"The\n<b>battery</b>";"Der\n«<b>»Akku«</b>»"; y\nOpen;Öffnen;',
        ),
    ],
)
def test_a_table_keeps_its_other_columns_and_its_spelling(tagged, name, template):
    before, after = before_and_after(template)
    assert tagged(name, before).decode() == after


def test_a_workbook_keeps_its_other_cells(tagged, tmp_path):
    book = openpyxl.Workbook()
    for row in (("note", "en", "de"), ("=1+1", WIRE[0], bare(WIRE[1]))):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    tagged("a.xlsx", (tmp_path / "book.xlsx").read_bytes())
    assert list(openpyxl.load_workbook(tmp_path / "out.a.xlsx").active.values)[1] == ("=1+1", *WIRE)


def test_a_cell_that_cannot_take_its_tags_is_left_alone_and_counted(cli, model, tmp_path):
    full = "Reinigen Sie die".ljust(32_758) + "Messer."
    book = openpyxl.Workbook()
    for row in (("en", "de"), ("Clean the <b>blades</b>.", full), (WIRE[0], bare(WIRE[1]))):
        book.active.append(row)
    book.save(path := tmp_path / "book.xlsx")
    said = cli("tags", path, "--model", model, "-o", copy := tmp_path / "out.xlsx").err
    assert [cell.value for cell in openpyxl.load_workbook(copy).active["B"]] == [
        "de",
        full,
        WIRE[1],
    ]
    assert (
        "tags of 1 pair; left 1 with a cell that can't take the tags" in said and "line 2" in said
    )


def test_without_an_output_the_new_targets_are_printed(cli, write, model):
    path = write("a.tsv", f"{WIRE[0]}\t{bare(WIRE[1])}\nOpen it.\tÖffnen.\n")
    assert cli("tags", path, "--model", model).out == f"{WIRE[1]}\n"


def test_what_would_lose_codes_is_refused(cli, write, model, tmp_path):
    xliff = write("a.xlf", before_and_after(XLIFF_2.format("utf-8"))[0])
    for arguments, problem in (
        ([xliff, xliff], "one file at a time"),
        ([xliff, "-s", "de", "-t", "en"], "can't be swapped"),
        ([xliff, "-o", tmp_path / "x.tmx"], "the extension picks the format"),
        ([xliff, "-o", xliff], "overwrite an input"),
        ([SAMPLE], "XLIFF, tables and JSONL"),
    ):
        assert problem in cli("tags", *arguments, status=1).err


def test_a_code_that_moved_to_another_segment_is_not_placed_again(tagged, caplog):
    text = (
        '<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en" '
        'trgLang="de"><file id="f"><unit id="u">'
        '<segment><source>The <pc id="1">blades</pc>.</source><target>Prüfen.</target></segment>'
        '<segment><source>Check.</source><target>Die <pc id="1">Messer</pc>.</target></segment>'
        "</unit></file></xliff>"
    )
    assert tagged("job.xlf", text).decode() == text and "target of another" in caplog.text


def test_pairs_that_were_read_have_lost_their_tags(nlp, pairs, caplog):
    assert termalign.place_tags(nlp, pairs) == [target for _, target in pairs]
    assert "`read` removes them" in caplog.text


def test_a_style_sheet_is_one_code_and_takes_in_no_word(nlp):
    style, target = "<style>b{color:red}</style>", "Reinigen Sie die Messer."
    assert termalign.place_tags(nlp, [(f"{style}Clean the blades.", target)]) == [style + target]


def test_an_empty_table_is_copied(cli, write, nlp, tmp_path):
    nlp.to_disk(model := tmp_path / "model")
    cli("tags", write("a.en-de.csv", ""), "--model", model, "-o", copy := tmp_path / "b.csv")
    assert copy.read_bytes() == b""
