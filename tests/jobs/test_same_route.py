"""Python gives the glossary that the commands give, from documents and keyword lists too."""

import json

import pytest

import spacy_termalign as termalign


def assert_same(glossary, cli, tmp_path, *command):
    ours, theirs = tmp_path / "python.csv", tmp_path / "command.csv"
    glossary.to_disk(ours)
    cli(*command, "-o", theirs)
    assert ours.read_bytes() == theirs.read_bytes()


def test_documents(pairs, write, cli, tmp_path):
    files = [
        write(f"manual.{lang}.txt", "\n\n".join(pair[k] for pair in pairs[:120]))
        for k, lang in enumerate(("en", "de"))
    ]
    sentences = termalign.read_documents(*files)
    glossary = termalign.extract(termalign.blank("en", "de"), sentences)
    assert (sentences.source_lang, sentences.target_lang) == ("en", "de")
    assert ("robotic mower", "Mähroboter") in [(e.source, e.target) for e in glossary]
    assert_same(glossary, cli, tmp_path, "extract", "--documents", *files)


def test_keyword_lists(write, cli, tmp_path):
    lists = [
        (["laser", "radar", "noise"], ["radar", "laser", "bruit"]),
        (["noise", "sonar"], ["bruit", "sonar"]),
    ]
    records = (json.dumps({"source": source, "target": target}) for source, target in lists)
    path = write("lists.en-fr.jsonl", "\n".join(records))
    nlp = termalign.blank("en", "fr", aligner="keywords")
    glossary = termalign.extract(nlp, termalign.read_keywords(path))
    assert {("noise", "bruit"), ("laser", "laser")} <= {(e.source, e.target) for e in glossary}
    assert_same(glossary, cli, tmp_path, "keywords", path)
    with pytest.raises(termalign.TermalignError, match="Keywords are all kept"):
        termalign.extract(nlp, lists, keep_phrases=True)
