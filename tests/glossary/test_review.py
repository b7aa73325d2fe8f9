"""A reviewer's decisions, carried into the next run."""

import csv
import json

import pytest
from conftest import SAMPLE

import spacy_termalign as termalign
from spacy_termalign import Glossary

# As the first release wrote it. Every later one must read this text as it stands.
VERSION_1 = """{"format":"termalign-review","version":1,"source_lang":"en","target_lang":"de","decisions":[
{"term":"robotic mower","side":"source","status":"rejected","source":"robotic mower","target":"Mähroboter"},
{"term":"guide wire","side":"source","status":"accepted","source":"guide wire","target":"Suchkabel"},
{"term":"flux capacitor","side":"source","status":"accepted","source":"flux capacitor","target":"Fluxkompensator"}
]}
"""  # noqa: E501


def decided(term, status="accepted", translation="x", **changes):
    return {
        "term": term,
        "side": "source",
        "status": status,
        "source": term,
        "target": translation,
    } | changes


def file_of(*decisions, **changes):
    return json.dumps(json.loads(VERSION_1) | {"decisions": decisions} | changes)


def wording(glossary):
    return [(entry.source, entry.target, entry.status) for entry in glossary]


def test_the_next_run_keeps_the_accepted_drops_the_rejected_and_marks_the_new(cli, write, tmp_path):
    out = tmp_path / "next.csv"
    printed = cli("extract", SAMPLE, "--review", write("d.json", VERSION_1), "--top", 1, "-o", out)
    rows = csv.DictReader(out.read_text("utf-8-sig").splitlines())
    assert [(row["source"], row["target"], row["count"], row["status"]) for row in rows] == [
        ("wire", "Kabel", "51", "new"),
        ("guide wire", "Suchkabel", "13", "accepted"),
        ("flux capacitor", "Fluxkompensator", "0", "accepted"),
    ]
    assert "1 rejected term" in printed.err and "2 accepted terms, and found 1 new" in printed.err
    assert "Leitkabel" in cli("extract", SAMPLE, "--terms", out).out


def test_only_one_kind_can_be_asked_for(cli, write, docs):
    path = write("d.json", VERSION_1)
    accepted, new = (Glossary.from_docs(docs, review=path, only=x) for x in ("accepted", "new"))
    assert len(accepted) == 2 and len(new) == len(Glossary.from_docs(docs)) - 2
    [_, *rows] = cli("extract", SAMPLE, "--review", path, "--only", "accepted").out.splitlines()
    assert len(rows) == 2 and all("accepted" in row for row in rows)


def test_an_accepted_term_keeps_its_figures_however_rare(write, docs):
    rare = next(e for e in Glossary.from_docs(docs, min_count=1) if e.count == 1)
    path = write("d.json", file_of(decided(rare.source, translation=rare.target)))
    [kept] = (e for e in Glossary.from_docs(docs, review=path, min_score=1) if e.status != "new")
    assert (kept.count, kept.score, kept.examples) == (1, rare.score, rare.examples)


def test_a_picked_rival_brings_its_count_and_example(write, docs):
    entry = next(e for e in Glossary.from_docs(docs) if e.rivals)
    rival = entry.rivals[0]
    path = write("d.json", file_of(decided(entry.source, translation=rival.text)))
    [kept] = Glossary.from_docs(docs, review=path, only="accepted")
    assert (kept.target, kept.pair_count, kept.examples) == (
        rival.text,
        rival.count,
        (rival.example,),
    )
    assert rival not in kept.rivals


def test_a_decision_holds_for_another_spelling_of_its_term(write, docs):
    path = write("d.json", file_of(decided("Robotic-Mowers", "rejected"), decided("guidewires")))
    found = {entry.source: entry for entry in Glossary.from_docs(docs, review=path)}
    assert "robotic mower" not in found and "guide wire" not in found
    assert found["guidewires"].count == 13


def test_a_decision_on_a_form_of_the_text_holds_for_its_dictionary_form(write, docs):
    earlier = (
        decided("Grass Clippings", "rejected"),
        decided("centimetres", translation="Zentimetern"),
    )
    glossary = Glossary.from_docs(docs, review=write("d.json", file_of(*earlier)))
    found = {entry.source: entry for entry in glossary}
    assert not found.keys() & {"grass clipping", "centimetre"}
    assert found["centimetres"].status == "accepted" and found["centimetres"].pair_count > 1


def test_the_last_file_holds_and_the_direction_may_be_turned(write, docs):
    turned = decided("robotic mower", side="target", source="Roboter", target="robotic mower")
    later = write("later.json", file_of(turned, source_lang="de-AT", target_lang="en"))
    glossary = Glossary.from_docs(docs, review=[write("d.json", VERSION_1), later])
    assert wording(glossary)[0] == ("robotic mower", "Roboter", "accepted")


def test_excluded_terms_stay_out_though_accepted(write, docs):
    path = write("d.json", VERSION_1)
    glossary = Glossary.from_docs(docs, review=path, only="accepted", exclude=["guide wire"])
    assert wording(glossary) == [("flux capacitor", "Fluxkompensator", "accepted")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VERSION_1[:300], "cut off"),
        ("source,target\n", "no file of decisions"),
        ("[1]", "no file of decisions"),
        ("", "no file of decisions"),
        (file_of(version=5), "Upgrade"),
        (file_of(target_lang="fr"), "for en to fr"),
        (file_of(decisions=None), "lacks"),
        (file_of(decided("a"), decided("b", "maybe")), "decision 2"),
        (file_of(decided("a", translation=" ")), "decision 1"),
        (file_of(decided("a", pos="ADV")), "its pos is"),
        (file_of(decided("\ud800")), "decision 1"),
    ],
)
def test_a_bad_file_is_refused_in_one_line(cli, write, content, message):
    last = cli("extract", SAMPLE, "--review", write("d.json", content), status=1).err.splitlines()[
        -1
    ]
    assert "d.json" in last and message in last


def test_options_without_effect_are_refused(write, docs):
    path = write("d.json", VERSION_1)
    for options in (
        {"only": "new"},
        {"review": path, "only": "accepted", "top": 3},
        {"review": path, "only": "old"},
    ):
        with pytest.raises(termalign.TermalignError):
            Glossary.from_docs(docs, **options)
