import json

import pytest
from conftest import SAMPLE
from nltk.translate.metrics import alignment_error_rate
from spacy.training import Example

import spacy_termalign as termalign


@pytest.fixture
def scores(cli, tmp_path):
    def scores(*arguments):
        cli("evaluate", *arguments, "-o", tmp_path / "scores.json")
        return json.loads((tmp_path / "scores.json").read_text())

    return scores


def test_word_links_are_scored_on_sure_and_possible_ones(scores, write):
    found = write("out.align", "0-0 1-1 2-2 3-0\n\n")
    result = scores(found, write("gold.align", "0-0 1?1 2-3 3p3\n0-0\n"))
    sure = {(0, 0), (2, 3), "other pair"}
    wanted = alignment_error_rate(sure, {(0, 0), (1, 1), (2, 2), (3, 0)}, sure | {(1, 1), (3, 3)})
    assert result == pytest.approx(
        {"words_p": 0.5, "words_r": 1 / 3, "words_f": 0.4, "words_aer": wanted}
    )


def record(*translations, **more):
    terms = [{"source": [n, n + 1], "target": span} for n, span in enumerate(translations)]
    tokens = {"source_tokens": [[0, 1]], "target_tokens": [[0, 2], [3, 5], [6, 8], [9, 11]]}
    return (
        json.dumps({"source": "a", "target": "aa bb cc dd", **tokens, "terms": terms, **more})
        + "\n"
    )


def test_terms_are_scored_exactly_and_by_word_for_each_pair(scores, write):
    found = write("out.jsonl", record([0, 5], [6, 8]) + record([0, 2], None))
    wanted = {"terms_exact": 0.25, "terms_p": (2 / 3 + 1) / 2, "terms_r": (1 + 1 / 4) / 2}
    for gold in (record([0, 2], [6, 8]) + record([0, 5], [6, 11]), "[[0,2],[6,8]]\n[[0,5],[6,11]]"):
        result = scores(found, write("gold", gold))
        assert result == pytest.approx({**wanted, "terms_f": 2 / (6 / 5 + 8 / 5)})


def test_what_align_writes_scores_fully_against_itself(scores, cli, tmp_path):
    files = tmp_path / "out.jsonl", tmp_path / "out.align"
    cli("align", SAMPLE, "-o", files[0], "-o", files[1])
    assert scores(*files)["words_aer"] == 0
    assert "terms  exact       100.0" in cli("evaluate", files[0], files[0]).out


def test_a_glossary_is_scored_by_rank_on_the_terms_that_the_reference_knows(scores, write):
    found = write(
        "out.csv",
        "\ufeffsource,target,score\nCell,Zelle,1\nrow,Reihe,1\nodd,x,1\n'+key,'+Taste,1\n",
    )
    gold = write("gold.tsv", "cell\tzelle\tfeld\nrow\tZeile\n+key\t+Taste\n")
    rows = scores(found, gold, "--rank", 1, "--rank", 3)["glossary"]
    assert [list(row.values()) for row in rows] == [[1, 1, 1, 1], [3, 2, 1, 0.5], [4, 3, 2, 2 / 3]]


@pytest.mark.parametrize(
    ("name", "found", "gold", "message"),
    [
        ("a.align", "0-0\n0-0\n", "0-0\n", "add --partial"),
        ("a.align", "0-0\n", "0:0\n", "line 1: '0:0' is no link"),
        ("a.align", "0-3\n", "a\tb\t0-0\n", "outside a pair of 1 and 1 tokens"),
        ("a.align", "0-0\n", "[[0, 2]]\n", "no kind of link in common"),
        ("a.jsonl", record(words=[]), "b\tc\t0-0\n", "not the text"),
        (
            "a.jsonl",
            record(words=[], target="aa bb cc dd."),
            "a\taa bb cc dd.\t0-0\n",
            "--tokenized",
        ),
        ("a.jsonl", record([0, 2]), "[]\n", "0 translations for 1 term"),
        ("a.jsonl", '{"words": [[0]]}', "0-0\n", "no pair of whole numbers"),
        ("a.csv", "source,target\na,b\n", "c\td\n", "none of the source terms"),
        ("a.csv", "source,target\na,b\n", "0-0\n", "holds links"),
        ("a.csv", "term,count\na,1\n", "a\tb\n", "header"),
    ],
)
def test_files_that_do_not_belong_together_are_refused(name, found, gold, message, cli, write):
    assert message in cli("evaluate", write(name, found), write("gold", gold), status=1).err


def test_a_reference_may_cover_only_the_first_pairs(scores, write):
    assert scores(write("a.align", "0-0\n1-1\n"), write("b", "0-0\n"), "--partial")["words_f"] == 1


def test_nlp_evaluate_scores_against_links_set_by_hand(nlp):
    pair = "Charge the battery .", "Laden Sie den Akku ."
    predicted, reference = termalign.pair_docs(nlp, [pair, pair], tokenized=True)
    terms = [(reference[2:3], reference._.target[2:4])]
    termalign.set_alignment(
        reference, words=[(2, 3), (3, 0)], possible=[(0, 0), (0, 1), (1, 2), (3, 4)], terms=terms
    )
    assert [link.exact for link in reference._.alignment.words].count(True) == 2
    result = nlp.evaluate([Example(predicted, reference)])
    assert (result["words_p"], result["words_r"]) == (1, 0.5)
    assert (result["terms_exact"], result["terms_p"], result["terms_r"]) == (0, 1, 0.5)
    # As `spacy evaluate` makes its examples.
    bare = nlp.evaluate([Example(nlp.make_doc(pair[0]), reference)])
    assert (bare["words_p"], bare["words_r"]) == (1, 0.5)
    with pytest.raises(termalign.TermalignError, match="outside"):
        termalign.set_alignment(reference, words=[(0, 5)])
    with pytest.raises(termalign.TermalignError, match="no word or term"):
        termalign.set_alignment(reference, terms=[terms[0][::-1]])


@pytest.mark.parametrize("suffix", [".xlsx", ".tbx", ".tmx", ".jsonl"])
def test_a_glossary_is_scored_in_any_format(suffix, scores, write, tmp_path):
    entries = [termalign.Entry(*pair, 1.0, 1, 1, 1.0) for pair in (("cell", "Zelle"), ("row", "x"))]
    termalign.Glossary("en", "de", entries).to_disk(tmp_path / f"g{suffix}")
    gold = write("gold.tsv", "cell\tZelle\nrow\tZeile\n")
    assert scores(tmp_path / f"g{suffix}", gold)["glossary"][0]["precision"] == 0.5
