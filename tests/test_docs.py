"""The documentation's examples run, and show what the product gives."""

import doctest
import re
import shutil
from importlib.metadata import entry_points

import pytest
import spacy
import typer
from conftest import ROOT, SAMPLE

import spacy_termalign as termalign
from spacy_termalign.cli import app
from spacy_termalign.components import clauses, lexicon_tagger, target, terms
from spacy_termalign.components.tagger import component as tagger

PAGES = ["README.md", *(f"docs/{page.name}" for page in sorted(ROOT.glob("docs/*.md")))]


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", (ROOT / page).read_text("utf8"), re.DOTALL)


def test_the_readme_shows_real_output(cli):
    [shown] = blocks("README.md", "text")
    assert shown.endswith(cli("extract", SAMPLE, "--top", 6).out)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_examples_run(page, tmp_path, monkeypatch):
    if page == "docs/cluster.md":
        pytest.importorskip("distributed", reason="needs the [dask] extra")
    shutil.copytree(SAMPLE.parent, tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    exec("\n".join(blocks(page, "python")), names)
    assert names["nlp"].pipe_names


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", (ROOT / page).read_text("utf8")):
        file = (ROOT / page).parent / path if path else ROOT / page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_reference_has_every_public_name_and_option():
    reference = (ROOT / "docs/components.md").read_text("utf8")
    factories = [entry.name for entry in entry_points(group="spacy_factories")]
    names = *termalign.__all__, *(name for name in factories if name.startswith("termalign_"))
    assert [name for name in names if f"`{name}" not in reference] == []
    commands = typer.main.get_command(app).commands.values()
    options = {p.opts[-1] for c in commands for p in c.params if p.opts[0].startswith("-")}
    reference = (ROOT / "docs/commands.md").read_text("utf8")
    assert [option for option in options if f"`{option}" not in reference] == []


def test_the_example_patterns_work():
    [patterns] = blocks("docs/terms.md", "text")
    nlp = termalign.blank("en", "de", patterns=patterns)
    doc = nlp("Several other red trays.", disable=["termalign_features", "termalign_hmm"])
    assert [span.text for span in doc.spans["terms"]] == ["red trays"]


@pytest.mark.parametrize("module", [clauses, lexicon_tagger, tagger, target, terms])
def test_docstring_examples(module):
    result = doctest.testmod(module, extraglobs={"spacy": spacy})
    assert result.attempted and not result.failed


def test_the_example_grammar_works(write):
    [grammar] = blocks("docs/clauses.md", "text")
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_tagger")
    nlp.add_pipe("termalign_clauses", config={"source_grammar": str(write("mine.txt", grammar))})
    doc = nlp("If it rains, the mower stops because it is wet.")
    assert [span[0].text for span in doc.spans["clauses"]] == ["If", "the", "because"]
