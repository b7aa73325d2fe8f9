import csv
import json
import os
import re
import subprocess
import sys

import pytest
import spacy
from conftest import SAMPLE

import spacy_termalign as termalign
from spacy_termalign.cli import terminal


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def records(path):
    return [json.loads(line) for line in path.read_text("utf8").splitlines()]


@pytest.fixture(scope="module")
def model(nlp, tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    nlp.to_disk(folder)
    return folder


def test_extract_writes_what_the_python_api_writes(cli, docs, tmp_path):
    printed = cli("extract", SAMPLE, "-o", tmp_path / "g.tbx", "-o", tmp_path / "g.csv")
    assert "Read 326 pairs (en to de)" in printed.err and printed.out == ""
    for suffix in (".tbx", ".csv"):
        termalign.Glossary.from_docs(docs).to_disk(tmp_path / f"api{suffix}")
        assert (tmp_path / f"g{suffix}").read_bytes() == (tmp_path / f"api{suffix}").read_bytes()


def test_the_same_input_gives_the_same_bytes_in_any_process_with_any_threads(pairs, write):
    # Enough pairs for several batches.
    big = write("big.en-de.tsv", "".join(f"{s} {n}\t{t} {n}\n" for n in range(5) for s, t in pairs))
    outputs = []
    for threads in ("1", "3"):
        path = big.with_name(f"{threads}.csv")
        command = [sys.executable, "-m", "spacy_termalign", "extract", big, "-o", path]
        environment = {**os.environ, "PYTHONHASHSEED": threads}
        subprocess.run([*command, "--threads", threads], env=environment, check=True)
        outputs.append(path.read_bytes())
    assert outputs[0] == outputs[1] and b"boundary wire,Begrenzungskabel" in outputs[0]


def test_extract_prints_a_table_within_its_limits(cli, model):
    def table(*options):
        return cli("extract", SAMPLE, "--model", model, *options).out.splitlines()

    header, first = table("--top", 1)
    assert header.split()[:2] == ["en", "de"] and first.startswith("robotic mower  Mähroboter")
    assert len(table("--min-score", 0.9)) < len(table()) < len(table("--min-count", 1))


@pytest.mark.parametrize("saved", [False, True])
def test_every_listed_term_gets_an_entry(cli, write, model, tmp_path, saved):
    listed = write("terms.txt", "Drive Wheel\nmolehill\n\nflux capacitor\n")
    options = ["--model", model] if saved else []
    printed = cli("extract", SAMPLE, "--terms", listed, "-o", tmp_path / "g.csv", *options)
    found = {row["source"]: row["target"] for row in rows(tmp_path / "g.csv")}
    assert found == {
        "Drive Wheel": "Antriebsrad",
        "molehill": "Maulwurfshügel",
        "flux capacitor": "",
    }
    assert "no translation for 1 listed term" in printed.err


def test_listed_plurals_are_found_and_keep_their_number(cli, write, model):
    listed = write("terms.txt", "batteries\ndrive wheels\nDrive Wheels\n")
    table = cli("extract", SAMPLE, "--terms", listed, "--model", model).out.splitlines()[1:]
    assert sorted(re.split("  +", line)[:2] for line in table) == [
        ["batteries", "Akku"],
        ["drive wheels", "Antriebsräder"],
    ]


def test_users_patterns(cli, write):
    printed = cli("extract", SAMPLE, "--patterns", write("p.txt", '"rain" "sensor"'))
    assert len(printed.out.splitlines()) == 2 and "Regensensor" in printed.out
    assert (
        "p.txt, line 1" in cli("extract", SAMPLE, "--patterns", write("p.txt", "("), status=1).err
    )


def test_a_pair_without_any_grammar_falls_back_and_says_so(cli, pairs, write):
    path = write("a.lb-fy.tsv", "".join(f"{target}\t{source}\n" for source, target in pairs))
    printed = cli("extract", path)
    assert printed.err.count("No tagger for lb") == 1
    assert any(
        line.split()[:3] == ["Mähroboter", "robotic", "mower"] for line in printed.out.split("\n")
    )


def test_align_keeps_every_line_and_both_outputs_agree(cli, model, write, tmp_path):
    text = "the  battery ||| der Akku\n\nthe blade ||| \n10\u00a0km wire ||| 10\u00a0km Kabel\n"
    options = write("p.txt", text), "--tokenized", "--model", model
    printed = cli("align", *options, "-o", tmp_path / "x.align")
    assert "p.txt, lines 2, 3" in printed.err
    assert (tmp_path / "x.align").read_text() == "0-0 1-1\n\n\n0-0 1-1\n"
    cli("align", *options, "-o", tmp_path / "x.jsonl")
    first, empty, half, last = records(tmp_path / "x.jsonl")
    assert first["source_tokens"] == [[0, 3], [5, 12]] and first["terms"][0]["target"] == [4, 8]
    assert [link[:2] for link in last["words"]] == [[0, 0], [1, 1]]
    assert empty["words"] == half["words"] == [] and half["terms"][0]["target"] is None


def test_word_links_of_tokenized_text_need_no_languages(cli, write, tmp_path):
    cli("align", write("p.txt", "a b ||| a b\n"), "--tokenized", "-o", tmp_path / "x.align")
    assert (tmp_path / "x.align").read_text() == "0-0 1-1\n"


def test_marked_terms_replace_the_extractors_and_keep_their_offsets(cli, model, write, tmp_path):
    pair = {
        "source": "Check the  battery and the blade.",
        "target": "Prüfen Sie den Akku und das Messer.",
    }
    lines = [{**pair, "terms": [[27, 32], [12, 18]]}, {**pair, "terms": []}, pair]
    path = write("p.jsonl", "".join(json.dumps(line) + "\n" for line in lines))
    cli("align", path, "--model", model, "-o", tmp_path / "x.jsonl")
    marked, none, free = (
        [(term["source"], term["target"]) for term in record["terms"]]
        for record in records(tmp_path / "x.jsonl")
    )
    assert marked == [([27, 32], [28, 34]), ([12, 18], [15, 19])] and none == []
    assert free == [([11, 18], [15, 19]), ([27, 32], [28, 34])]


def test_align_prints_links(cli, model, write):
    printed = cli("align", write("p.tsv", "the rain sensor\tder Regensensor\n"), "--model", model)
    assert ["1", "term", "rain", "sensor", "Regensensor"] in [
        line.split()[:5] for line in printed.out.splitlines()
    ]


def test_train_saves_a_pipeline_and_replaces_only_its_like(cli, nlp, tmp_path):
    for _ in range(2):
        cli("train", SAMPLE, "-o", tmp_path / "model")
    saved = spacy.load(tmp_path / "model").get_pipe("termalign_hmm")
    assert saved.to_bytes() == nlp.get_pipe("termalign_hmm").to_bytes()
    (tmp_path / "model" / "notes.txt").write_text("mine")
    assert "holds other files" in cli("train", SAMPLE, "-o", tmp_path / "model", status=1).err


def test_terms_ranks_one_language(cli, pairs, write, tmp_path):
    text = write("text.txt", "\n".join(pair.source for pair in pairs))
    cli("terms", text, "-s", "en", "--top", 3, "-o", tmp_path / "t.csv")
    terms = [row["term"] for row in rows(tmp_path / "t.csv")]
    assert len(terms) == 3 and terms[0] == "robotic mower"
    assert "molehill" in cli("terms", text, "--min-count", 1).out


@pytest.mark.parametrize("suffix", [".tsv", ".tmx", ".jsonl"])
def test_what_convert_writes_reads_back(cli, pairs, tmp_path, suffix):
    cli("convert", SAMPLE, "-o", tmp_path / f"x{suffix}")
    assert list(termalign.read(tmp_path / f"x{suffix}")) == list(pairs)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["extract", "missing.tmx"], "missing.tmx: can't be read"),
        (["terms", "a.tsv"], "this is no document"),
        (["extract", "a.tsv"], "-s en -t de"),
        (["extract", "a.tsv", "-o", "g.pdf"], "the extension picks the format"),
        (["extract", "a.tsv", "-o", "nowhere/g.csv"], "there is no folder"),
        (["convert", "a.tsv", "-o", "a.tsv"], "overwrite an input"),
        (["extract", "a.tsv", "--model", "nothing"], "can't load this model"),
        (["extract", "a.tsv", "--model", "."], "can't load this model"),
        (["extract", "a.tsv", "--terms", "a.tsv", "--patterns", "a.tsv"], "not both"),
        (["align", "a.tsv", "--terms", "a.tsv", "-o", "x.align"], "holds no terms"),
    ],
)
def test_a_fault_is_one_line(cli, write, tmp_path, monkeypatch, arguments, message):
    write("a.tsv", "lid\tDeckel\n")
    monkeypatch.chdir(tmp_path)
    [line] = cli(*arguments, status=1).err.splitlines()
    assert line.startswith("Error: ") and message in line


def test_a_model_for_other_languages_is_refused(cli, model, write):
    assert (
        "trained for en to de" in cli("align", SAMPLE, "--model", model, "-t", "fr", status=1).err
    )
    french = write("a.en-fr.tsv", "lid\tcouvercle\n")
    assert "en-fr" in cli("align", french, "--model", model).err


def test_long_work_shows_progress(cli, monkeypatch):
    monkeypatch.setattr(terminal, "_LOG_SECONDS", -1)
    printed = cli("extract", SAMPLE, "--top", 1).err
    assert all(f"{step}: 100%" in printed for step in ("Analysing", "Training", "Aligning"))
