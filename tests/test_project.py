"""The spaCy project and its configs, as a user runs them."""

import csv
import json
import os
import shutil
import subprocess
import sys

import pytest
import spacy
from conftest import ROOT, SAMPLE, align, term_links
from spacy.cli import app
from typer.testing import CliRunner

import spacy_termalign as termalign

PAIR = "Clean the rain sensor.", "Reinigen Sie den Regensensor."


@pytest.fixture
def project(tmp_path):
    shutil.copy(ROOT / "project.yml", tmp_path)
    (tmp_path / "assets").mkdir()
    shutil.copy(SAMPLE, tmp_path / "assets")

    def run(*arguments):
        command = [sys.executable, "-m", "spacy", "project", "run", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    return run


def test_the_main_workflow_gives_a_pipeline_a_glossary_and_a_page(project, tmp_path, docs):
    """Child processes can't import torch, so this also shows that the core does without."""
    project("all")
    with (tmp_path / "output/glossary.csv").open(encoding="utf-8-sig") as file:
        found = [(row["source"], row["target"]) for row in csv.DictReader(file)]
    assert found == [(e.source, e.target) for e in termalign.Glossary.from_docs(docs)]
    for name in ("glossary.tbx", "review.html"):
        assert "Begrenzungskabel" in (tmp_path / "output" / name).read_text("utf8")
    assert term_links(align(spacy.load(tmp_path / "training/model"), *PAIR))["rain sensor"]


def test_a_variable_points_at_a_local_copy_of_xlwa(project, tmp_path, public_data):
    project("evaluate", ".", "--vars.xlwa", public_data / "words", "--vars.xlwa_lang", "nl")
    assert 0.05 < json.loads((tmp_path / "metrics/xlwa.nl.json").read_text())["words_aer"] < 0.15


def assemble(name, folder, *options):
    config = ROOT / "configs" / f"{name}.cfg"
    result = CliRunner().invoke(app, ["assemble", str(config), str(folder), *map(str, options)])
    assert result.exit_code == 0, result.exception
    return spacy.load(folder)


@pytest.mark.parametrize("aligner", ["hmm", "flow", "hybrid"])
def test_a_config_assembles_the_default_pipeline_of_its_aligner(aligner, tmp_path):
    built, name = assemble(aligner, tmp_path, "--paths.memory", SAMPLE), f"termalign_{aligner}"
    nlp = termalign.blank("en", "de", aligner=aligner)
    assert built.pipe_names == nlp.pipe_names
    assert built.get_pipe_config(name) == nlp.get_pipe_config(name)
    assert term_links(align(built, *PAIR))["rain sensor"] == "Regensensor"


@pytest.mark.parametrize("name", ["hmm", "flow", "hybrid", "tagger"])
def test_spacy_finds_each_config_valid(name):
    result = CliRunner().invoke(app, ["debug", "config", str(ROOT / "configs" / f"{name}.cfg")])
    assert result.exit_code == 0, result.exception


def test_spacy_trains_and_evaluates(tmp_path, write, cli):
    def run(*arguments):
        result = CliRunner().invoke(app, list(map(str, arguments)))
        assert result.exit_code == 0, result.exception

    links = write("links.tsv", "the battery\tder Akku\t0-0 1-1\n")
    paths = "--paths.train", SAMPLE, "--paths.dev", links
    run("train", ROOT / "configs" / "hmm.cfg", "-o", tmp_path, *paths)
    model, docs, scores = tmp_path / "model-best", tmp_path / "dev.spacy", tmp_path / "scores.json"
    assert spacy.util.load_meta(model / "meta.json")["performance"]["words_f"] == 1
    cli("align", write("p.tsv", "\t".join(PAIR)), "--model", model, "-o", docs)
    run("evaluate", model, docs, "--per-component", "-o", scores)
    assert json.loads(scores.read_text())["termalign_hmm"]["terms_exact"] == 1


def test_without_a_memory_the_pipeline_is_left_to_be_trained(pairs, tmp_path, cli):
    nlp = assemble("hmm", tmp_path)
    assert "is not trained" in cli("extract", SAMPLE, "--model", tmp_path, status=1).err
    termalign.train(nlp, pairs)
    assert term_links(align(nlp, *PAIR))["rain sensor"] == "Regensensor"


def test_the_taggers_config_assembles_the_bundled_tagger(tmp_path):
    doc = assemble("tagger", tmp_path)("Open the trays")
    assert [token.pos_ for token in doc] == ["VERB", "DET", "NOUN"]


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    """A file in the place of each folder stops root as well."""
    (tmp_path / "__pycache__").touch()
    (tmp_path / "read_only.py").write_text(
        "from spacy_termalign.numeric.kernel import kernel\n"
        "double = kernel(lambda x: 2 * x)\n"
        "print(double(21), double.compiled.stats.cache_path)\n"
    )
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "__pycache__"))
    environment = {**os.environ, **blocked, "NUMBA_CACHE_DIR": ""}
    printed = subprocess.check_output([sys.executable, tmp_path / "read_only.py"], env=environment)
    assert printed.split() == [b"42", b"None"]
