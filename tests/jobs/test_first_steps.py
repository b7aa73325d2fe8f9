"""What a newcomer tries first must work, or say why it does not."""

import csv

import pytest
import spacy
from conftest import SAMPLE, align
from workshop import pairs_of

import spacy_termalign as termalign
from spacy_termalign.components.papers import PAPERS

ONE = "I saw him yesterday in Berlin .", "Gestern sah ich ihn in Berlin ."


@pytest.fixture(scope="module")
def model(nlp, tmp_path_factory):
    nlp.to_disk(folder := tmp_path_factory.mktemp("model"))
    return folder


def test_one_pair_gives_low_scores_and_one_line(caplog):
    [record] = termalign.align(termalign.blank("en", "de"), [ONE])
    scores = {(i, j): score for i, j, score in record["words"]}
    assert scores.get((0, 0), 0) < 0.25 and scores[5, 5] > 0.9  # "Berlin" has its spelling for it
    [line] = caplog.messages
    assert "--encoder" in line and "--model" in line


def test_unfamiliar_text_is_named_but_not_the_training_text(nlp, pairs, caplog):
    termalign.extract(nlp, pairs)
    assert not caplog.messages
    small = termalign.blank("en", "de")
    termalign.train(small, [ONE])
    termalign.extract(small, pairs)
    list(small.pipe(termalign.pair_docs(small, pairs), batch_size=50))
    assert caplog.text.count("knows few of these words") == 2


def test_lists_are_tokens(nlp):
    pair = ["the", "rain sensor"], ["der", "Regensensor"]
    [doc] = nlp.pipe(termalign.pair_docs(nlp, [pair], tokenized=True))
    assert [[token.text for token in text] for text in (doc, doc._.target)] == list(pair)
    [record] = termalign.align(nlp, [pair], tokenized=True)
    assert record["source_tokens"] == [(0, 3), (4, 15)]


def test_as_tuples_says_what_to_do_instead(caplog):
    list(termalign.blank("en", "de").pipe([ONE, ONE], as_tuples=True))
    assert caplog.text.count("pair_docs") == 1


def test_a_model_in_the_wrong_place(cli, model, write):
    assert "as --model" in cli("extract", SAMPLE, "--source-pipeline", model, status=1).err
    path = write("a.de-fr.tsv", "Haus\tmaison\n")
    assert "the name says de-fr, not en-de" in cli("align", path, "--model", model).err


def test_a_model_on_a_source_pipeline_can_be_trained_again(cli, write, tmp_path):
    base = spacy.blank("en")
    base.add_pipe("sentencizer")
    base.to_disk(tmp_path / "base")
    path, options = write("a.en-de.tsv", "\t".join(ONE)), ("--source-pipeline", tmp_path / "base")
    for _ in range(2):
        assert "Saved" in cli("train", path, *options, "-o", tmp_path / "model").err


def test_a_threshold_is_not_taken_for_a_limit(caplog):
    nlp = termalign.blank("en", "de", settings={"hmm.threshold": 0.9})
    termalign.extract(nlp, pairs_of("en", "de"))
    assert "hmm.threshold picks word links" in caplog.text


@pytest.mark.parametrize(
    ("command", "example"), [("extract", "hmm."), ("sentences", "sentence_aligner.")]
)
def test_help_has_no_python_types_and_the_commands_own_settings(cli, command, example):
    printed = cli(command, "--help").out
    assert "Path" not in printed and "<path>" not in printed and example in printed


def test_the_dictionary_in_python_and_from_the_command(nlp, cli, model, tmp_path):
    found = termalign.word_dictionary(nlp, min_score=0.6)
    assert {x.source: x.target for x in found}["battery"] == "akku"
    cli("dictionary", "--model", model, "--min-score", 0.6, "-o", tmp_path / "d.csv")
    _, *rows = csv.reader((tmp_path / "d.csv").read_text("utf8").splitlines())
    assert [tuple(row[:2]) for row in rows] == [(x.source, x.target) for x in found]
    assert "flow aligner" in cli("dictionary", "--model", model, "--associations", status=1).err


def test_the_flow_aligner_keeps_its_associations_in_order(pairs, tmp_path):
    nlp = termalign.blank("en", "de", aligner="flow")
    termalign.train(nlp, pairs)
    nlp.to_disk(tmp_path)
    found = termalign.word_dictionary(spacy.load(tmp_path), associations=True)
    assert ("boundary wire", "begrenzungskabel") in [(x.source, x.target) for x in found[:10]]
    votes = [x.score * x.count for x in found[:100]]
    assert votes == pytest.approx(sorted(votes, reverse=True), abs=0.05)


@pytest.mark.parametrize("aligner", ["hmm", "flow", "hybrid"])
def test_a_method_runs_as_its_paper_has_it(aligner, pairs):
    settings = {"paper": True, "clause_aligner.link_weight": 1}
    nlp = termalign.blank("en", "de", aligner=aligner, clauses=True, settings=settings)
    for name, value in (PAPERS[aligner] | PAPERS["clause_aligner"] | settings).items():
        if "." in name:
            owner, key = name.split(".")
            assert nlp.get_pipe_config(f"termalign_{owner}")[key] == value
    termalign.train(nlp, pairs)
    links = align(nlp, "Replace the battery.", "Ersetzen Sie den Akku.")._.alignment
    assert links.terms[0].target.text.endswith("Akku") and len(links.clauses) == 1
