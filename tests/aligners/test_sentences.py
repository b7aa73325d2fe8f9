"""Splitting and aligning sentences."""

import json
import random
from itertools import pairwise

import numpy as np
import pytest
import spacy

import spacy_termalign as termalign
from spacy_termalign.aligners.sentences.anchors import longest_chain
from spacy_termalign.aligners.sentences.band import make_band
from spacy_termalign.aligners.sentences.scoring import SHAPES
from spacy_termalign.aligners.sentences.search import to_posteriors
from spacy_termalign.aligners.sentences.splitting import sentence_starts
from spacy_termalign.alignment.sides import side_from_docs
from spacy_termalign.components.building import sentence_pipeline
from spacy_termalign.formats.documents.paragraphs import Paragraph
from spacy_termalign.jobs.sentence_records import Document, align_documents
from spacy_termalign.lang.tokenizers import blank_language


@pytest.mark.parametrize(
    ("lang", "marked"),
    [
        ("en", 'Dr. Lee paid 3.5 dollars, e.g. Monday. |"Why?" she asked. |(He left.) |Go!'),
        ("en", "2. Safety first\n\n|wrapped text\nthat goes on. |End"),
        ("en", "See Fig. 3 for the parts. |Stop."),
        ("de", "Am 3. Mai kam z.B. Regen. |„Gut.“ |Dann ging er."),
        ("fr", "Il dit : « Viens. » |Elle vint."),
        ("ja", "「はい。」|彼は行った。|終わり"),
        ("zh", '他走了。|“你好。”|她笑了。|"再见！"|完'),
    ],
)
def test_sentences_start_at_the_bars(lang, marked):
    side = side_from_docs([blank_language(lang, "")(marked.replace("|", ""))], lang)
    bounds = pairwise([*sentence_starts(side), len(side.tokens.rows)])
    assert [side.text(*span) for span in bounds] == [" ".join(x.split()) for x in marked.split("|")]


def test_the_longest_chain_rises_on_both_sides():
    points = [(0, 5), (1, 1), (2, 2), (2, 3), (3, 0), (4, 3), (5, 3)]
    chain = longest_chain(points)
    assert len(chain) == 3 and all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(chain))


def test_posteriors_are_those_of_summing_over_every_path():
    band = make_band(np.ones(4), np.ones(3), np.empty((0, 2), int), 9)
    rng = np.random.default_rng(0)
    odds, priors = rng.normal(size=(5, 4, len(SHAPES))), rng.normal(size=(3, len(SHAPES)))
    for i, j, shape in np.ndindex(odds.shape):
        odds[i, j, shape] += 0 if (SHAPES[shape] <= (i, j)).all() else -np.inf

    def paths(i, j):
        if i == j == 0:
            yield [], 1.0
        for shape in np.flatnonzero(odds[i, j] > -np.inf):
            for path, weight in paths(i - SHAPES[shape, 0], j - SHAPES[shape, 1]):
                prior = priors[min(path[-1][2], 2) if path else 2, shape]
                yield [*path, (i, j, shape)], weight * np.exp(odds[i, j, shape] + prior)

    wanted, total = np.zeros(odds.shape), 0
    for path, weight in paths(4, 3):
        wanted[tuple(np.transpose(path))] += weight
        total += weight
    found = odds.reshape(20, -1).astype(np.float32)
    to_posteriors(band, found, priors)
    np.testing.assert_allclose(found.clip(0).reshape(odds.shape), wanted / total, atol=1e-5)


def test_the_band_grows_linearly_even_without_anchors():
    sizes = [
        make_band(np.ones(n), np.ones(2 * n), np.empty((0, 2), int), 20).offsets[-1]
        for n in (20_000, 200_000)
    ]
    assert sizes[1] < 11 * sizes[0]


def beads(source, target, **settings):
    """Of sentences that are given, where an empty one stands for a blank line."""
    sides = []
    for lines in (source, target):
        numbers = [n for n, line in enumerate(lines) if line]
        sides.append(Document([Paragraph(lines[n]) for n in numbers], [*numbers, len(lines)]))
    nlp = sentence_pipeline("xx", "xx", {f"sentence_aligner.{k}": v for k, v in settings.items()})
    [records] = align_documents(nlp, [sides])
    found = [(record["source_sentences"], record["target_sentences"]) for record in records]
    for k, lines in enumerate((source, target)):
        assert [n for bead in found for n in bead[k]] == list(range(len(lines)))
    return found


def test_merges_splits_and_an_untranslated_passage_are_found(pairs):
    source, target = map(list, zip(*pairs[:200], strict=True))
    target[150:154] = [" ".join(target[150:154])]
    del target[60:110]
    source[20:23] = [" ".join(source[20:23])]
    found = beads(source, target)
    assert ([20], [20, 21, 22]) in found and ([148, 149, 150, 151], [100]) in found
    assert sum(not other for _, other in found) in range(48, 53)


def cipher(n_sentences):
    """Sentences of one length in two made-up languages that share no spelling."""
    rng = random.Random(0)
    words = [
        ["".join(rng.choices(letters, k=5)) for _ in range(150)] for letters in ("abdefg", "mnopru")
    ]
    texts = [rng.sample(range(150), 6) for _ in range(n_sentences)]
    return [[" ".join(side[word] for word in text) for text in texts] for side in words]


@pytest.mark.parametrize("place", [0, 1])
def test_of_two_sentences_with_the_same_words_that_in_the_same_order_wins(place):
    words = [str(number) for number in range(11, 31)]
    target = [" ".join(words[::-1])]
    target.insert(place, " ".join(words))
    assert ([0], [place]) in beads([" ".join(words)], target, iterations=0)


@pytest.mark.parametrize("lender", ["--dictionary", "--model"])
def test_a_dictionary_or_a_model_lends_its_words_to_a_short_text(lender, cli, write, tmp_path):
    source, target = cipher(300)
    rows = list(zip(source, target, strict=True))
    files = write("a.txt", "\n".join(source[:7])), write("b.txt", "\n".join(target[1:8]))
    if lender == "--dictionary":
        rows = [pair for a, b in rows for pair in zip(a.split(), b.split(), strict=True)]
    lent, languages = write("lent.tsv", "\n".join(map("\t".join, rows))), ("-s", "en", "-t", "de")
    if lender == "--model":
        cli("train", lent, *languages, "-o", lent := tmp_path / "model")
        assert (
            "trained for en to de"
            in cli("sentences", *files, lender, lent, "-t", "fr", status=1).err
        )

    def n_right(*options):
        cli("sentences", *files, *languages, "--presplit", "-o", tmp_path / "a.tsv", *options)
        return len(set(termalign.read(tmp_path / "a.tsv")) & set(zip(source, target, strict=True)))

    assert (n_right(), n_right(lender, lent)) == (0, 6)


def test_learnt_words_find_what_lengths_cannot():
    source, target = cipher(400)
    del target[350], source[300]

    def n_right(found):
        return sum(([n], [n + 1]) in found for n in range(300, 349))

    assert n_right(beads(source, target, iterations=0)) < 10
    assert n_right(beads(source, target)) == 49


@pytest.mark.parametrize("kind", ["major_anchors", "minor_anchors"])
def test_the_users_anchors_decide_where_nothing_else_does(kind):
    source, target = cipher(9)
    source[5] += " sec"
    target[5] += " art"
    del target[8]
    pattern = "(?:sec|art)()"

    def is_linked(found):
        return any(5 in ours and 5 in theirs for ours, theirs in found)

    assert is_linked(beads(source, target, iterations=0, **{kind: [pattern]}))
    assert not is_linked(beads(source, target, iterations=0))


def test_paragraph_marks_decide_where_a_sentence_is_missing():
    source, target = cipher(8)
    for cut in (2, 6):
        found = beads(
            [*source[:4], "", *source[4:]],
            [x for n, x in enumerate([*target[:4], "", *target[4:]]) if n != cut],
        )
        first = 4 if cut == 2 else 5
        assert any(ours[:1] == [5] and theirs[:1] == [first] for ours, theirs in found)


@pytest.mark.parametrize("sizes", [(1, 1), (1, 40), (40, 1), (0, 3), (3, 0), (0, 0)])
def test_every_sentence_lands_in_one_bead_however_uneven_the_texts(sizes):
    source, target = cipher(40)
    assert len(beads(source[: sizes[0]], target[: sizes[1]])) >= max(sizes) / 5


def test_the_component_works_untrained_and_trained_and_keeps_given_sentences(pairs, tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_target", config={"lang": "de"})
    nlp.add_pipe("termalign_sentence_aligner")
    pair = (
        "Stop the mower. Lift it. Then clean the blades.",
        "Stoppen Sie den Mäher und heben Sie ihn an. Reinigen Sie dann die Messer.",
    )

    def texts(nlp, source=pair[0]):
        [doc] = nlp.pipe(termalign.pair_docs(nlp, [(source, pair[1])]))
        doc = spacy.tokens.Doc(nlp.vocab).from_bytes(doc.to_bytes())
        return [([s.text for s in b.source], len(b.target)) for b in doc._.alignment.sentences]

    wanted = [(["Stop the mower.", "Lift it."], 1), (["Then clean the blades."], 1)]
    assert texts(nlp) == wanted
    termalign.train(nlp, [tuple("\n\n".join(side) for side in zip(*pairs, strict=True))])
    nlp.to_disk(tmp_path)
    assert texts(spacy.load(tmp_path)) == wanted
    given = nlp.make_doc(pair[0])
    given[7].is_sent_start = True
    assert texts(nlp, given)[0] == (["Stop the mower. Lift it."], 1)


def test_a_bad_anchor_is_refused():
    with pytest.raises(termalign.TermalignError, match="no regular expression"):
        beads(["a"], ["b"], major_anchors=["("])


@pytest.fixture
def documents(pairs, write):
    return [
        write(f"manual.{lang}.txt", "\n".join(side))
        for lang, side in zip(("en", "de"), zip(*pairs, strict=True), strict=True)
    ]


def test_two_documents_become_a_memory_and_a_glossary(documents, pairs, cli, tmp_path):
    cli("sentences", *documents, "-o", tmp_path / "m.tmx", "-o", tmp_path / "m.jsonl")
    memory = termalign.read(tmp_path / "m.tmx")
    assert (memory.source_lang, memory.target_lang) == ("en", "de")
    assert len(set(memory) & set(pairs)) > 0.95 * len(pairs)
    first = json.loads((tmp_path / "m.jsonl").read_text("utf8").splitlines()[0])
    assert set(first) == {"source", "target", "source_sentences", "target_sentences", "score"}
    assert "Mähroboter" in cli("extract", "--documents", *documents, "--top", 1).out
    unaligned = cli(
        "extract", "--documents", *documents, "--aligner", "hybrid", "--set", "hybrid.pieces=window"
    )
    assert "Read 1 pair" in unaligned.err and "Mähroboter" in unaligned.out


def test_folders_are_paired_by_name_and_strays_are_named(cli, tmp_path):
    files = {
        "en/a.md": "# 1 Start\n\nPress the key.",
        "de/a.html": "<h1>1 Start</h1><p>Drücken Sie die Taste.",
        "en/sub/b.en.txt": "Stop.",
        "de/sub/b.de.txt": "Halt.",
        "en/lonely.txt": "Hm.",
        "de/x.pdf": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf8")
    said = cli("sentences", tmp_path / "en", tmp_path / "de", "-o", tmp_path / "m.tmx").err
    assert "lonely.txt" in said and "x.pdf" in said
    assert [pair.target for pair in termalign.read(tmp_path / "m.tmx", verbatim=True)] == [
        "1 Start",
        "Drücken Sie die Taste.",
        "Halt.",
    ]


def test_unrelated_texts_are_flagged_and_unsure_pairs_can_be_left_out(pairs, cli, write, tmp_path):
    source, target = (
        write("a.txt", "\n".join(p[0] for p in pairs[:90])),
        write("b.txt", "\n".join(p[1] for p in pairs[200:])),
    )
    said = cli(
        "sentences", source, target, "--presplit", "--min-score", 0.9, "-o", tmp_path / "m.tsv"
    ).err
    assert "fit badly" in said and "with a low score" in said


def test_wrong_uses_are_refused(documents, cli, write, tmp_path):
    for arguments, message in (
        ([*documents, "-s", "de", "-t", "en"], "Give the source first"),
        ([tmp_path, tmp_path], "given twice"),
        ([documents[0], tmp_path], "not one of each"),
        ([documents[0], write("empty.txt", "\n")], "no text"),
        ([documents[0], write("b.odt", "x")], "Save it as"),
        ([documents[0], write("b.md", "x"), "--presplit"], "for plain text"),
        ([*documents, "--min-score", 0.5], "for a memory"),
        ([write("a.txt", "x"), write("b.txt", "y"), "-o", tmp_path / "m.tmx"], "-s en -t de"),
    ):
        assert message in cli("sentences", *arguments, status=1).err
