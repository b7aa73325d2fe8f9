"""The documentation's examples run, and show what the product gives."""

import doctest
import re
import shutil

import pytest
import spacy
from conftest import ROOT, SAMPLE

import spacy_termalign as termalign
from spacy_termalign.components import clauses, tagger, target, terms


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", (ROOT / page).read_text("utf8"), re.DOTALL)


def test_the_readme_shows_real_output(cli):
    [shown] = blocks("README.md", "text")
    assert shown.endswith(cli("extract", SAMPLE, "--top", 6).out)


def test_the_python_guide_runs(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE.parent, tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("docs/python.md", "python")), {})
    assert "Mähroboter" in (tmp_path / "terms.tbx").read_text("utf8")


def test_the_example_patterns_work():
    [patterns] = blocks("docs/terms.md", "text")
    nlp = termalign.blank("en", "de", patterns=patterns)
    doc = nlp("Several other red trays.", disable=["termalign_features", "termalign_hmm"])
    assert [span.text for span in doc.spans["terms"]] == ["red trays"]


@pytest.mark.parametrize("module", [clauses, tagger, target, terms])
def test_docstring_examples(module):
    result = doctest.testmod(module, extraglobs={"spacy": spacy})
    assert result.attempted and not result.failed


@pytest.mark.parametrize("aligner", ["hmm", "flow", "hybrid"])
def test_each_config_builds_the_default_pipeline_of_its_aligner(aligner):
    config = spacy.util.load_config(ROOT / "configs" / f"{aligner}.cfg")
    built = spacy.util.load_model_from_config(config, auto_fill=True)
    nlp, name = termalign.blank("en", "de", aligner=aligner), f"termalign_{aligner}"
    assert built.pipe_names == nlp.pipe_names
    assert built.get_pipe_config(name) == nlp.get_pipe_config(name)


def test_the_example_grammar_works(write):
    [grammar] = blocks("docs/clauses.md", "text")
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_tagger")
    nlp.add_pipe("termalign_clauses", config={"source_grammar": str(write("mine.txt", grammar))})
    doc = nlp("If it rains, the mower stops because it is wet.")
    assert [span[0].text for span in doc.spans["clauses"]] == ["If", "the", "because"]
