"""The keyword aligner's sums against enumeration, and the command."""

import csv
import json
import random
from itertools import combinations, permutations, product

import numpy as np
import pytest
import spacy
from conftest import align

import spacy_termalign as termalign
from spacy_termalign.aligners.keywords import hmm, orders
from spacy_termalign.aligners.keywords.splitting import keyword_offsets
from spacy_termalign.numeric.arrays import SPAN


def walks(chain):
    """Every path of a chain, with its weight."""
    n_steps, size = chain.emission.shape
    for path in product(range(-1, size), repeat=n_steps):
        weight, place = 1.0, 0
        for t, state in enumerate(path):
            weight *= (
                chain.null[t] if state < 0 else chain.moves[place, state] * chain.emission[t, state]
            )
            place = place if state < 0 else state + 1
        yield path, weight * chain.ends[place]


@pytest.mark.parametrize("seed", range(4))
def test_both_levels_of_the_hmm_equal_a_sum_over_every_path(seed):
    rng = np.random.default_rng(seed)
    ratios, weights = (
        np.exp(rng.normal(0, 2, (5, 6))).astype(np.float32),
        rng.random((3, hmm.SLOTS)),
    )
    emitters, emitted = np.array([(0, 2), (3, 6)], SPAN), np.array([(0, 1), (1, 3), (3, 5)], SPAN)
    found = hmm.run_direction(ratios, emitters, emitted, weights)
    for t, k in np.ndindex(3, 2):
        paths = dict(walks(hmm.word_chain(ratios, emitters[k], emitted[t], weights)))
        assert found.odds[t, k] == pytest.approx(np.log(sum(paths.values())))
        first = sum(weight for path, weight in paths.items() if path[0] == 0) / sum(paths.values())
        assert found.words[emitted[t]["start"], emitters[k]["start"]] == pytest.approx(first)
    paths = dict(walks(found.chain._replace(emission=np.exp(found.odds), null=np.full(3, 0.05))))
    wanted = [
        [sum(w for path, w in paths.items() if path[t] == k) for k in range(2)] for t in range(3)
    ]
    np.testing.assert_allclose(found.keywords, np.array(wanted) / sum(paths.values()))
    assert tuple(hmm.viterbi(found.chain)) == max(paths, key=paths.get)


@pytest.mark.parametrize("shape", [(1, 1), (3, 3), (4, 2), (4, 4)])
def test_matchings_are_summed_as_by_enumeration(shape):
    rng, (n_long, n_short) = np.random.default_rng(0), shape
    odds, priors, wanted, total = (
        np.exp(rng.normal(0, 2, shape)),
        rng.random((3, 3)),
        np.zeros(shape),
        0,
    )
    for order, size in product(range(3), range(n_short + 1)):
        arrange = combinations if order == orders.SAME else permutations
        matchings = [
            list(zip(a, b, strict=True))
            for a in combinations(range(n_long), size)
            for b in arrange(range(n_short), size)
        ]
        moves = [sum(max(k - t, t - k - n_long + n_short, 0) for t, k in m) for m in matchings]
        chances = 0.25 ** (np.array(moves) * (order == orders.NEAR))
        prior = priors[order, min(n_short - size, 2)] * 0.5 ** max(n_short - size - 1, 0)
        for matching, chance in zip(matchings, chances / chances.sum(), strict=True):
            weight = prior * chance * np.prod([odds[cell] for cell in matching])
            total += weight
            for cell in matching:
                wanted[cell] += weight
    np.testing.assert_allclose(
        orders.link_posteriors(odds, priors, np.zeros((3, 3))), wanted / total
    )


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("Keywords: lasers, 1,3-butadiene, ATP (a, b).", ["lasers", "1,3-butadiene", "ATP (a, b)"]),
        ("Mots-clés : sheets, renaming ; ; C++;", ["sheets, renaming", "C++"]),
        ("キーワード：半導体、レーザ", ["半導体", "レーザ"]),
        ("关键词：激光；光栅", ["激光", "光栅"]),
        ("keyword extraction, U.S.", ["keyword extraction", "U.S."]),
        ("Index Terms— ", []),
    ],
)
def test_a_line_is_split_and_its_label_dropped(text, keywords):
    assert [text[start:end] for start, end in keyword_offsets(text)] == keywords


def made_up(n_lists, disorder, n_words=60, size=4):
    """Lists in two languages that share no spelling, and their right links."""
    rng, lists, gold = random.Random(0), [], set()
    words = [
        ["".join(rng.choices(letters, k=6)) for _ in range(n_words)]
        for letters in ("abdefg", "mnopru")
    ]
    for n in range(n_lists):
        keywords, order = (
            [rng.sample(range(n_words), rng.randint(1, 2)) for _ in range(size)],
            list(range(size)),
        )
        if rng.random() < disorder:
            order = rng.sample(order, size - n % 2)
        lists.append(
            tuple(
                [" ".join(side[w] for w in keywords[k]) for k in ks]
                for side, ks in zip(words, (range(size), order), strict=True)
            )
        )
        gold |= {(n, i, j) for j, i in enumerate(order)}
    return lists, gold


def trained(lists, **settings):
    nlp = termalign.blank(
        "xx",
        "xx",
        aligner="keywords",
        settings={f"keyword_aligner.{k}": v for k, v in settings.items()},
    )
    termalign.train(nlp, lists)
    return nlp


def found(nlp, lists):
    return {
        (
            n,
            [span.start for span in doc.spans["keywords"]].index(link.source.start),
            [span.start for span in doc._.target.spans["keywords"]].index(link.target.start),
        ): link.score
        for n, doc in enumerate(nlp.pipe(termalign.pair_docs(nlp, lists)))
        for link in doc._.alignment.keywords
    }


def f_score(nlp, lists, gold):
    links = found(nlp, lists).keys()
    return 2 * len(links & gold) / (len(links) + len(gold))


def test_every_learning_decoder_beats_the_baselines_on_disorderly_lists():
    lists, gold = made_up(150, 0.6)
    decoders = "mono-all", "mono-same", "viterbi", "posterior", "matching"
    scores = {name: f_score(trained(lists, decoder=name), lists, gold) for name in decoders}
    assert scores["mono-all"] != scores["mono-same"] < 0.7
    assert min(scores["matching"], scores["viterbi"], scores["posterior"]) > 0.98
    assert scores["viterbi"] != scores["posterior"]


@pytest.mark.parametrize(
    ("n_lists", "n_words", "size"), [(1, 60, 4), (8, 60, 4), (100, 3000, 4), (20, 500, 17)]
)
def test_it_does_not_lose_to_plain_order_on_parallel_lists(n_lists, n_words, size):
    lists, gold = made_up(n_lists, 0, n_words, size)
    assert f_score(trained(lists), lists, gold) == 1


def test_settings_matter_and_a_tuned_threshold_is_saved(tmp_path):
    lists, gold = made_up(60, 0.8, n_words=150)
    nlp = trained(lists, threshold=0.95)
    strict = f_score(nlp, lists, gold)
    assert found(trained(lists, iterations=1), lists) != found(trained(lists), lists)
    links = [[(i, j) for m, i, j in gold if m == n] for n in range(len(lists))]
    assert nlp.pipeline[-1][1].tune(nlp.pipe(termalign.pair_docs(nlp, lists)), links) < 0.95
    nlp.to_disk(tmp_path)
    assert f_score(spacy.load(tmp_path), lists, gold) == f_score(nlp, lists, gold) > strict
    with pytest.raises(termalign.TermalignError, match="no effect"):
        trained(lists, decoder="viterbi", threshold=0.9)


def test_the_component_splits_plain_text():
    pair = "Keywords: laser, neural network, radar", "Mots-clés : radar ; laser ; réseau neuronal"
    nlp = trained([pair])
    links = align(nlp, *pair)._.alignment.keywords
    assert {link.source.text: link.target.text for link in links} == {
        "laser": "laser",
        "neural network": "réseau neuronal",
        "radar": "radar",
    }


def records(path):
    return list(map(json.loads, path.read_text("utf8").splitlines()))


def test_records_come_back_with_links_that_count_empty_keywords(cli, write, tmp_path):
    given = [
        {
            "id": 7,
            "source": ["laser", "", "radar, sonar"],
            "target": [" ", "radar, sonar", "laser"],
        },
        {"source": [], "target": ["x"]},
        {"source": None, "target": ""},
    ]
    cli(
        "keywords",
        write("a.jsonl", "\n".join(map(json.dumps, given))),
        "-o",
        tmp_path / "out.jsonl",
    )
    first, *others = records(tmp_path / "out.jsonl")
    assert [link[:2] for link in first.pop("keywords")] == [[0, 2], [2, 1]] and first == given[0]
    assert [record["keywords"] for record in others] == [[], []]


def test_two_columns_give_a_glossary_and_labelled_lists_a_threshold(cli, write, tmp_path):
    table = write(
        "a.tsv",
        "en\tfr\nKeywords: Parsing; corpus\tAnalyse ; corpus\n"
        "parsing, lexicon\tanalyse, lexique\n\tseul\n",
    )
    labelled = write(
        "gold.jsonl", '{"source": ["a", "b"], "target": ["c", "d"], "keywords": [[0, 0], [1, 1]]}'
    )
    said = cli(
        "keywords", table, "--tune", labelled, "-o", tmp_path / "g.csv", "-o", tmp_path / "g.tbx"
    ).err
    rows = list(csv.reader((tmp_path / "g.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][:2] == ["parsing", "analyse"] and rows[1][3] == "2" and len(rows) == 4
    assert "best threshold" in said and "lexique" in (tmp_path / "g.tbx").read_text("utf8")
    assert 'needs "keywords"' in cli("keywords", table, "--tune", table, status=1).err
    assert (
        "line 1" in cli("keywords", write("b.jsonl", '{"source": [1], "target": []}'), status=1).err
    )
