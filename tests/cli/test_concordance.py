"""How a phrase has been translated."""

import json

import pytest
from conftest import SAMPLE
from lxml import html

from spacy_termalign.checking.phrases import PhraseFinder


@pytest.fixture(scope="module")
def model(nlp, tmp_path_factory):
    nlp.to_disk(path := tmp_path_factory.mktemp("concordance") / "model")
    return path


@pytest.fixture
def look_up(cli, model, tmp_path):
    def look_up(phrase, *options, text=SAMPLE):
        cli("concordance", phrase, text, "--model", model, "-o", tmp_path / "a.jsonl", *options)
        return list(map(json.loads, (tmp_path / "a.jsonl").read_text("utf8").splitlines()))

    return look_up


def test_translations_are_printed_with_their_counts_and_pairs(cli):
    printed = cli("concordance", "Charging Stations", SAMPLE, "--examples", 1)
    heading, place, source, target, rest, *_ = printed.out.splitlines()
    assert (heading, rest) == ("Ladestation: 17 uses", "  and 16 more") and "sample.tmx:" in place
    assert "[[charging station]]" in source.lower() and "[[Ladestation]]" in target


@pytest.mark.parametrize(
    ("phrase", "side", "translation"),
    [("wheel", "source", "Rad"), ("Ladestationen", "target", "charging station")],
)
def test_any_form_is_found_on_either_side_and_forms_are_pooled(look_up, phrase, side, translation):
    records = look_up(phrase)
    own = [record for record in records if record["translation"] == translation]
    assert records[0] is own[0] and {(x["side"], x["count"]) for x in own} == {(side, len(own))}
    other = "target" if side == "source" else "source"
    assert all(x[other][slice(*x[f"{other}_span"])] == x["used"] for x in own)


def test_marks_count_the_files_own_text_and_a_page_has_every_use(look_up, write, tmp_path):
    text = write("a.en-de.tsv", "Clean the <b>blades</b>.\tReinigen Sie die <b>Messer</b>.\n")
    [record] = look_up("blade", "-o", tmp_path / "a.html", "-o", tmp_path / "a.csv", text=text)
    assert (record["source"], record["line"]) == ("Clean the <b>blades</b>.", 1)
    page = html.fromstring((tmp_path / "a.html").read_text("utf8"))
    assert [mark.text for mark in page.iter("mark")] == ["blades", "Messer"]
    assert "Messer,1,Messer," in (tmp_path / "a.csv").read_text("utf8")


def test_what_is_not_there_is_said(cli, look_up):
    assert look_up("blade", "--side", "target") == look_up("station charging") == []
    assert "Give a word" in cli("concordance", "?", SAMPLE, status=1).err


@pytest.mark.parametrize(
    ("phrase", "lang", "text", "found"),
    [
        ("set up", "de", "Den Wert setzen.", []),
        ("set up", "en", "Run the setup.", ["setup"]),
        ("indir", "tr", "Bunu kullanabilirsiniz.", []),
        ("Filter", "de", "Den Luftfilter wechseln.", ["filter"]),
    ],
)
def test_a_stem_alone_is_not_found_inside_other_words(phrase, lang, text, found):
    assert [text[slice(*span)] for span in PhraseFinder(phrase, lang).find(text)] == found
