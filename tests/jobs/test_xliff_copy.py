"""`tags` changes nothing in an XLIFF file but the tags and the review states of its targets."""

import codecs
import json
import random
import re

import pytest
from lxml import etree

import spacy_termalign as termalign
from spacy_termalign.jobs import tags

NAMESPACES = (
    'xmlns:sdl="http://sdl.com/FileTypes/SdlXliff/1.0" xmlns:q="MQXliff" '
    'xmlns:m="http://www.memsource.com/mxlf/2.0"'
)
SOURCE, TARGET = 'Charge the <g id="1">battery</g>.', 'Laden Sie den «<g id="1">»Akku«</g>».'
ADDED, DELETED = '<mrk mtype="x-sdl-added">', '<mrk mtype="x-sdl-deleted">'
COMMENT = '<mrk mtype="x-sdl-comment" sdl:cid="a>b">'


def version_1(*units):
    return (
        '<!DOCTYPE xliff [<!ENTITY my-app.name "Pilot"><!ENTITY _x "y">]>\n'
        f'<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2" {NAMESPACES}>\n'
        '<file source-language="en" target-language="de"><body>\n'
        + "\n".join(units)
        + "\n</body></file></xliff>"
    )


def version_2(source, target, marks=""):
    return (
        '<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en" '
        f'trgLang="de"><file id="f"><unit id="u"><segment{marks}><source>{source}</source>'
        f"<target>{target}</target></segment></unit></file></xliff>"
    )


def unit(source=SOURCE, target=TARGET, marks="", state=""):
    sides = f"<source>{source}</source><target{state}>{target}</target>"
    return f'<trans-unit id="u"{marks}>{sides}</trans-unit>'


def trados(*segments):
    """segments: The target and the status attributes of each."""
    sources, targets, statuses = "", "", ""
    for n, (target, marks) in enumerate(segments):
        sources += f'<mrk mtype="seg" mid="{n}">{SOURCE}</mrk>'
        targets += f'<mrk mtype="seg" mid="{n}">{target}</mrk>'
        statuses += f'<sdl:seg id="{n}" {marks}/>'
    return (
        f'<trans-unit id="u"><source/><seg-source>{sources}</seg-source><target>{targets}</target>'
        f"<sdl:seg-defs>{statuses}</sdl:seg-defs></trans-unit>"
    )


def before(template):
    """«new» is to be added, and «old→new» to be changed."""
    return re.sub("«(?:([^»→]*)→)?[^»]*»", r"\1", template)


def after(template):
    return re.sub("«(?:[^»→]*→)?([^»]*)»", r"\1", template)


@pytest.fixture
def check(cli, write, model, tmp_path):
    """Require the changes of a template and no others, and return the command's messages."""

    def check(template):
        output = tmp_path / "out.xlf"
        said = cli("tags", write("in.xlf", before(template)), "--model", model, "-o", output).err
        assert output.read_bytes().decode() == after(template)
        return said

    return check


def test_annotations_and_tracked_changes_are_no_tags(check):
    memoq = '<mrk mtype="x-mq-tc" q:tctype="{}">{}</mrk>'.format
    opening, closing = '«<g id="1">»', "«</g>»"
    sources = (
        f'Charge {DELETED}the <x id="9"/>wire </mrk>the <g id="1">{ADDED}battery</mrk></g>.',
        'Charge <mrk mtype="x-sdl-location" mid="a"/>the <g id="1">battery</g><!-- c -->.',
        f'Charge the <g id="1">{memoq("del", "lid")}{memoq("ins", "battery")}</g>.',
    )
    targets = (
        f"Laden Sie den {opening}{DELETED}Deckel</mrk>{ADDED}Akku</mrk>{closing}.",
        f"Laden Sie den {opening}{memoq('ins', 'Akku')}{memoq('del', 'Deckel')}{closing}.",
        f"Laden Sie den {DELETED}alten </mrk>{opening}Akku{closing}{DELETED} auf</mrk>.",
        f"Laden Sie {COMMENT}den {opening}Akku{closing}</mrk>.",
        f"{COMMENT}Laden Sie den </mrk>{opening}Akku{closing}{COMMENT}.</mrk>",
        f"Laden Sie den {opening}{COMMENT}Ak</mrk>ku{closing}<?pi a>b?>.",
    )
    untagged = unit(f"Charge {ADDED}the</mrk> battery.", before(TARGET))
    check(version_1(*map(unit, sources), *(unit(target=x) for x in targets), untagged))


def test_a_target_is_named_if_tags_would_damage_its_marks(check):
    targets = (
        f"{ADDED}Laden Sie den Akku.</mrk>",
        f"Laden Sie {COMMENT}den Ak</mrk>ku.",
        f'Laden Sie den {DELETED}<g id="1">Deckel</g></mrk>Akku.',
    )
    said = check(version_1(*(unit(target=x) for x in targets)))
    assert "annotation in the way: line 4 (unit u), line 5 (unit u)." in said
    assert "other tags in the target than in the source: line 6" in said


def test_locked_segments_are_left_alone_and_counted(check):
    locks = ' translate="no"', ' q:locked="locked"', ' m:locked="true"'
    said = check(
        version_1(
            *(unit(target=before(TARGET), marks=lock) for lock in locks),
            unit(marks=' m:locked="false"'),
            trados((before(TARGET), 'locked="true"'), (TARGET, 'locked="false"')),
        )
    )
    assert "tags of 2 pairs; left 4 with a locked target" in said


def test_an_uncertain_target_is_no_longer_confirmed(check, monkeypatch):
    review = "needs-review-translation"
    units = (
        unit(state=f" state = '«final→{review}»'"),
        unit(marks=' approved="«yes→no»"', state=f'« state="{review}"» '),
        unit(marks=' q:status="«ManuallyConfirmed→PartiallyEdited»"'),
        unit(marks=' m:confirmed="«2→0»"'),
        unit(state=' state="needs-adaptation"'),
        unit(target=after(TARGET), state=' state="final"'),
        trados((TARGET, 'conf="«ApprovedSignOff→Draft»"'), (after(TARGET), 'conf="Translated"')),
    )
    monkeypatch.setattr(tags, "REVIEW_THRESHOLD", 2)
    assert "Review the tags of 6 pairs" in check(version_1(*units))
    marks = ' state="«final→initial»" subState="«my:done→termalign:needs-review»"'
    assert "line 1 (unit u)" in check(version_2(SOURCE, TARGET, marks))


def test_only_a_low_score_changes_the_state(cli, write, model, tmp_path):
    final = ' state="final"'
    unknown = unit(
        'Zip a <g id="1">quux</g> or frob it.', "Wir sahen gestern Igel dort.", "", final
    )
    path = write("in.xlf", before(version_1(unit(state=final), unknown)))
    copy, records = tmp_path / "out.xlf", tmp_path / "out.jsonl"
    cli("tags", path, "--model", model, "-o", copy, "-o", records)
    sure, unsure = (json.loads(x)["tag_score"] for x in records.read_text("utf8").splitlines())
    assert unsure < tags.REVIEW_THRESHOLD <= sure
    states = re.findall('state="(.*?)"', copy.read_text("utf8"))
    assert states == ["final", "needs-review-translation"]


def test_codes_that_must_not_be_reordered_are_not(check):
    one, two = '<pc id="1" canReorder="firstNo">', '<pc id="2" canReorder="no">'
    source = f"Charge the {one}battery</pc> in the {two}charging station</pc>."
    target = f"Laden Sie den «{one}»Akku«</pc>» in der «{two}»Ladestation«</pc>»."
    check(version_2(source, target))
    said = check(version_2(source, "In der Ladestation laden Sie den Akku."))
    assert "1 pair with codes that must not be reordered: line 1" in said


def test_codes_may_nest_and_have_a_prefix(check):
    code = '<ph id="2">a<sub><mrk mtype="term"><ph id="3">b</ph></mrk></sub></ph>'
    text = version_1(unit(code + SOURCE, f"«{code}»{COMMENT}{TARGET}</mrk>"))
    check(text)
    check(re.sub(r"<(/?)(?=[a-z])", r"<\1x:", text).replace("xmlns=", "xmlns:x="))


def test_the_tags_of_phrase_are_placed(check):
    source = "{2}Charge the {1&gt;battery&lt;1} in the {b>charging station&lt;b}."
    target = "«{2}»Laden Sie den «{1&gt;»Akku«&lt;1}» in der «{b>»Ladestation«&lt;b}»."
    assert "tags of 1 pair." in check(version_1(unit(source, target, ' m:confirmed="0"')))


@pytest.mark.parametrize("line_end", ["\r\n", "&#13;&#10;"])
def test_no_tag_splits_a_line_break(check, line_end):
    source = 'Charge the battery. <x id="1"/> Clean the blades.'
    target = f'Laden Sie den Akku.{line_end}«<x id="1"/>»Reinigen Sie die Messer.'
    check(version_1(unit(source, target)))


@pytest.mark.parametrize(
    ("broken", "problem"),
    [
        (unit(target=f"Akku{unit()}"), "inside another segment's text"),
        (
            trados(('Akku<mrk mtype="seg" mid="1">A</mrk>', "")).replace(
                "</seg-", "<mrk mtype='seg' mid='1'/></seg-"
            ),
            "inside another",
        ),
        (
            unit('<g n:a="b">Battery</g>', "Akku").replace("<source", '<source xmlns:n="n"'),
            "well-formed",
        ),
    ],
    ids=["unit", "segment", "prefix"],
)
def test_what_can_give_no_sound_copy_is_refused(cli, write, model, tmp_path, broken, problem):
    path, output = write("in.xlf", before(version_1(broken))), tmp_path / "out.xlf"
    assert problem in cli("tags", path, "--model", model, "-o", output, status=1).err
    assert not output.exists()


ATOMS = "&my-app.name;", "&_x;", "&amp;nbsp;", "&#228;", "\r\n", "<![CDATA[a &b.c; d]]>"
NEW_TAG = r'<g id="\d+">|</g>|<x id="\d+"/>'


def random_text(rng, words, wrappers, depth=0):
    parts = []
    for _ in range(rng.randint(1, 4)):
        if depth < 2 and rng.random() < 0.35:
            inner = random_text(rng, words, wrappers, depth + 1)
            parts.append(rng.choice(wrappers).format(inner, n=rng.randrange(10**6)))
        else:
            parts.append(rng.choice(words))
    return rng.choice([" ", " ", ""]).join(parts)


@pytest.mark.parametrize(
    ("seed", "encoding", "mark"),
    [(0, "utf-8", b""), (1, "utf-16-le", codecs.BOM_UTF16_LE), (2, "iso-8859-1", b"")],
)
def test_a_random_file_only_gains_tags(cli, write, model, tmp_path, seed, encoding, mark):
    rng = random.Random(seed)
    marks = [f"{opening}{{}}</mrk>" for opening in (ADDED, DELETED, COMMENT)]
    codes = ['<g id="{n}">{}</g>', '<x id="{n}"/>{}'] * 3
    english, german = ["charge", "the", "battery", "."], ["laden", "Akku", "Räder", "<!--c-->"]
    sides = (english, codes + marks), ([*german, *german, *ATOMS], marks)
    units = [unit(*(random_text(rng, *side) for side in sides)) for _ in range(150)]
    old = f'<?xml version="1.0" encoding="{encoding.removesuffix("-le")}"?>{version_1(*units)}'
    path, output = write("in.xlf", mark + old.encode(encoding)), tmp_path / "out.xlf"
    cli("tags", path, "--model", model, "-o", output)

    new = output.read_bytes().removeprefix(mark).decode(encoding)
    targets = re.compile("(<target>.*?</target>)", re.DOTALL)
    assert targets.split(new)[::2] == targets.split(old)[::2]
    n_changed = 0
    for was, now in zip(targets.findall(old), targets.findall(new), strict=True):
        assert re.sub(NEW_TAG, "", now).replace("]]><![CDATA[", "") == was.replace(
            "]]><![CDATA[", ""
        )
        assert all(now.count(atom) == was.count(atom) for atom in (*ATOMS[:-1], "&b.c;"))
        n_changed += was != now
    assert n_changed > 40
    root = etree.fromstring(output.read_bytes())
    assert not root.xpath("//*[local-name()='target']//*[contains(@mtype, 'ed')]//*[@id]")
    texts = [[x.target.split() for x in termalign.read(f, verbatim=True)] for f in (path, output)]
    assert [*map("".join, texts[0])] == [*map("".join, texts[1])]
