"""Finding clauses, and the search for their beads."""

import json
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import spacy
from conftest import SAMPLE, align, corpus_of, partitioned
from spacy.tokens import Doc

import spacy_termalign as termalign
from spacy_termalign.aligners.clauses.beads import FIRST_PRIORS, NONE, WORD_PAIR, Clauses, bead_odds
from spacy_termalign.aligners.clauses.grammar import ClauseGrammar
from spacy_termalign.aligners.clauses.model import pair_words
from spacy_termalign.aligners.clauses.search import anneal, search_exactly
from spacy_termalign.aligners.lengths import Lengths
from spacy_termalign.aligners.settings import ClauseSettings

# The examples of Boutsis and Piperidis, in ordinary case.
PAPER = [
    (
        "If you have no console, |you must log in from a remote system",
        "Αν δεν υπάρχει |πρέπει να εισέλθετε από ένα απομακρυσμένο σύστημα",
    ),
    (
        "There are several reasons |that HP VUE might fail |to start",
        "Υπάρχουν πολλοί λόγοι |για τους οποίους το HP VUE μπορεί να αποτύχει |να ξεκινήσει",
    ),
    (
        "When HP VUE fails |to behave |as expected, |you should open the appropriate file",
        "Όταν το HP VUE αποτυγχάνει |να συμπεριφερθεί κατά το αναμενόμενο "
        "|θα πρέπει να ανοίξετε το κατάλληλο αρχείο",
    ),
]


@cache
def finder(lang):
    nlp = spacy.blank(lang)
    if lang == "en":
        nlp.add_pipe("termalign_tagger")
    nlp.add_pipe("termalign_clauses")
    return nlp


def marked(doc):
    return " |".join(span.text for span in doc.spans["clauses"])


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        *((lang, pair[k]) for pair in PAPER for k, lang in enumerate(("en", "el"))),
        ("en", "The wire |that marks the lawn |is thin, |but it lasts. |Buy more."),
        ("en", '"We have finished," |she said.'),
        ("en", "The rotating blades and the built-in sensor are new."),
        ("en", "Read these operating instructions |before you use the robotic mower."),
        ("de", "Wenn es regnet, |wird der Mäher nass, |der draußen steht."),
        ("de", "Er hat Messer, Schrauben und Kabel gekauft."),
        ("fr", "Quand il pleut, |elle doit |rentrer |pour éviter la boue."),
        ("es", "Si hay lluvia, |el robot debe volver |para evitar el barro"),
        ("fi", "Sataa; |mene sisään"),
    ],
)
def test_clauses_start_at_the_bars(lang, text):
    assert marked(finder(lang)(text.replace("|", ""))) == text


def starts(grammar, text):
    return ClauseGrammar(grammar).clause_starts(corpus_of([(text, "")]).source).tolist()


def test_rules_apply_by_number_take_the_longest_match_and_are_never_undone():
    assert starts('2 CLAUSE = "b"\n1 X = "a" | "a" "b"', "x a b b") == [0, 3]
    assert starts('1 CLAUSE = "b"\n2 X = "a" | "a" "b"', "x a b b") == [0, 2, 3]
    assert starts('1 X = "a"+\n2 SUBCLAUSE = <(^ X) "b" !>("c")', "a a b x a b . B c") == [0, 2, 7]


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        ("VERB", "line 1: a rule is"),
        ("1 X = VERB", "no rule for CLAUSE"),
        ("1 CLAUSE = Y", "Y is no"),
        ("1 CLAUSE = X\n1 CLAUSE = X", "two rules"),
        ("1 CLAUSE = (X", "line 1"),
    ],
)
def test_a_faulty_grammar_is_refused(grammar, message):
    with pytest.raises(termalign.TermalignError, match=message):
        ClauseGrammar(grammar)


def problem(seed, n, m):
    rng = np.random.default_rng(seed)
    tokens = rng.integers(0, [2 * n, 2 * m], (8, 2))
    words = np.array([(i // 2, j // 2, i, j, rng.random() * 4) for i, j in tokens], WORD_PAIR)
    links, lengths = 6 * rng.random((n, m)) ** 4, Lengths(1.0, 6.8, 2.0, 20.0)
    sizes = rng.uniform(10, 60, n), rng.uniform(10, 60, m)
    return Clauses(*sizes, words, links, lengths, np.log(FIRST_PRIORS), np.zeros((2, 30), bool))


def total(pair, beads):
    for k, lengths in ((0, pair.source), (2, pair.target)):
        assert sorted(x for x in beads[:, k : k + 2].ravel() if x != NONE) == list(
            range(len(lengths))
        )
    return sum(bead_odds(pair, *bead) for bead in beads.tolist())


def brute_force(pair, source, target):
    if not source:
        return len(target) * pair.priors[0]
    return max(
        bead_odds(pair, *[*ours, NONE][:2], *[*theirs, NONE, NONE][:2])
        + brute_force(pair, source - {*ours}, target - {*theirs})
        for size in (1, 2)
        for ours in combinations(source, size)
        if min(source) in ours
        for count in (0, 1, 2)
        for theirs in combinations(target, count)
    )


@pytest.mark.parametrize(("n", "m"), [(1, 1), (1, 4), (3, 1), (2, 2), (3, 4), (4, 4)])
def test_the_exact_search_equals_brute_force(n, m):
    for seed in range(8):
        pair = problem(seed, n, m)
        wanted = brute_force(pair, set(range(n)), set(range(m)))
        assert total(pair, search_exactly(pair)) == pytest.approx(wanted)


def test_annealing_is_seeded_and_mostly_finds_the_best():
    pairs = [problem(seed, 6, 6) for seed in range(30)]
    found = [anneal(pair, ClauseSettings()) for pair in pairs]
    losses = [total(p, search_exactly(p)) - total(p, b) for p, b in zip(pairs, found, strict=True)]
    assert min(losses) > -1e-6 and np.median(losses) < 1e-6
    assert all((anneal(p, ClauseSettings()) == b).all() for p, b in zip(pairs, found, strict=True))


@pytest.mark.parametrize(
    "change",
    [{"temperature": 1.0}, {"cooling": 0.5}, {"steps": 10}, {"rounds": 1}, {"seed": 1}],
    ids=str,
)
def test_each_part_of_the_schedule_changes_the_search(change):
    pairs = [problem(seed, 12, 12) for seed in range(5)]
    plain, changed = (
        [total(p, anneal(p, ClauseSettings(**x))) for p in pairs] for x in ({}, change)
    )
    assert plain != changed


def test_the_likeliest_word_pairs_are_taken_first_and_each_word_once():
    pair = problem(0, 1, 1)
    words = np.array(
        [(0, 0, 0, 0, 5), (0, 0, 0, 1, 4), (0, 0, 1, 0, 4), (0, 0, 1, 1, 1)], WORD_PAIR
    )
    with_words, without = (
        bead_odds(pair._replace(word_pairs=x), 0, NONE, 0, NONE) for x in (words, words[:0])
    )
    assert with_words - without == pytest.approx(6)


def test_words_pair_only_if_their_frequencies_and_meetings_are_close():
    pairs = (
        [("cat dog", "Katze Hund")]
        + [("cat", "Katze")] * 2
        + [("dog", "Köter")] * 2
        + [("dog", "Tier")]
    )
    assert {entry[:2] for entry in pair_words(partitioned(corpus_of(pairs)))} == {
        ("cat", "katze"),
        ("dog", "köter"),
    }


def bead_texts(doc):
    return [
        tuple(" ".join(s.text for s in side) for side in (b.source, b.target))
        for b in doc._.alignment.clauses
    ]


def test_the_papers_sentences_get_the_papers_beads():
    pairs = [tuple(text.replace("|", "") for text in pair) for pair in PAPER]
    nlp = termalign.blank("en", "el", clauses=True, settings={"clause_aligner.link_weight": 0})
    termalign.train(nlp, pairs)
    assert [len(bead_texts(align(nlp, *pair))) for pair in pairs] == [2, 3, 3]
    assert bead_texts(align(nlp, *pairs[2]))[1] == (
        "to behave as expected,",
        "να συμπεριφερθεί κατά το αναμενόμενο",
    )


CROSSED = (
    "Clean the blades if the mower is dirty.",
    "Wenn der Mäher schmutzig ist, reinigen Sie die Messer.",
)


@pytest.fixture(scope="module")
def with_clauses(pairs):
    nlp = termalign.blank("en", "de", clauses=True)
    termalign.train(nlp, pairs)
    return nlp


def test_clauses_cross_and_survive_saving(with_clauses, tmp_path):
    with_clauses.to_disk(tmp_path)
    doc = align(spacy.load(tmp_path), *CROSSED)
    assert bead_texts(Doc(doc.vocab).from_bytes(doc.to_bytes())) == [
        ("Clean the blades", "reinigen Sie die Messer."),
        ("if the mower is dirty.", "Wenn der Mäher schmutzig ist,"),
    ]
    assert bead_texts(align(with_clauses, "Stop.", "")) == [("Stop.", "")]
    assert bead_texts(align(with_clauses, "", "")) == []


def test_a_link_to_a_comma_does_not_join_two_beads(with_clauses):
    beads = [
        ("Check the seal", "Prüfen Sie die Dichtung,"),
        ("before you close the battery compartment.", "bevor Sie das Akkufach schließen."),
    ]
    doc = align(with_clauses, *map(" ".join, zip(*beads, strict=True)))
    assert ("before", ",") in {(x.source.text, x.target.text) for x in doc._.alignment.words}
    assert bead_texts(doc) == beads


def test_priors_are_learnt_and_the_other_settings_matter(with_clauses, pairs):
    docs = list(with_clauses.pipe(termalign.pair_docs(with_clauses, pairs)))
    examples = [spacy.training.Example(doc, doc) for doc in docs]

    def run(**config):
        aligner = with_clauses.create_pipe("termalign_clause_aligner", config=config)
        aligner.initialize(lambda: examples)
        return aligner.trained.priors, [
            [b.score for b in d._.alignment.clauses] for d in aligner.pipe(docs)
        ]

    priors, scores = run()
    assert priors[1] > FIRST_PRIORS[1] and sum(priors) == pytest.approx(1, abs=1e-3)
    assert run(iterations=0)[0] == list(FIRST_PRIORS)
    assert run(link_weight=0)[1] != scores != run(anneal_from=2)[1]


def test_a_language_without_a_grammar_is_cut_where_its_links_shift(pairs):
    nlp = termalign.blank("en", "lb", clauses=True)
    termalign.train(nlp, pairs)
    doc = align(
        nlp,
        "Clean the blades and charge the battery.",
        "Reinigen Sie die Messer und laden Sie den Akku.",
    )
    assert marked(doc._.target) == "Reinigen Sie die Messer |und laden Sie den Akku."


def test_the_command_takes_a_grammar_and_saves_it(cli, write, tmp_path):
    grammar, output = write("mine.txt", '1 CLAUSE = "the"'), tmp_path / "out.jsonl"
    cli(
        "train",
        SAMPLE,
        "--clauses",
        "--set",
        f"clauses.source_grammar={grammar}",
        "-o",
        tmp_path / "m",
    )
    grammar.unlink()
    given = write("pair.tsv", "\t".join(CROSSED))
    cli("align", given, "--model", tmp_path / "m", "--clauses", "-o", output)
    beads = json.loads(output.read_text("utf8"))["clauses"]
    assert sorted(span for bead in beads for span in bead["source"]) == [[0, 5], [6, 19], [20, 39]]
    cli("align", given, "--model", tmp_path / "m", "-o", output)
    assert "clauses" not in json.loads(output.read_text("utf8"))
    assert (
        "no terms or clauses"
        in cli("align", given, "--clauses", "-o", tmp_path / "x.align", status=1).err
    )


def test_a_model_without_clauses_says_so(nlp, cli, tmp_path):
    nlp.to_disk(tmp_path)
    assert (
        "Train it with --clauses"
        in cli("align", SAMPLE, "--model", tmp_path, "--clauses", status=1).err
    )
