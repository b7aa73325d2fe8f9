from itertools import product

import numpy as np
import pytest
import spacy
from conftest import links
from spacy.tokens import Doc
from workshop import as_table, entries_of, pairs_of

import spacy_termalign as termalign
from spacy_termalign.corpus.side import Side
from spacy_termalign.lang.grammar import grammar_of
from spacy_termalign.resources import DATA
from spacy_termalign.tagging.context import N_CLASSES, Affinities, Chains, word_states
from spacy_termalign.terms.patterns import Patterns


def untrained(lang):
    nlp = spacy.blank(lang)
    nlp.add_pipe("termalign_lexicon_tagger")
    nlp.add_pipe("termalign_terms")
    return nlp


@pytest.fixture(scope="module")
def italian():
    nlp = termalign.blank("it", "fr")
    termalign.train(nlp, pairs_of("it", "fr"))
    return nlp


@pytest.mark.parametrize(
    ("lang", "text", "term"),
    [
        ("fr", "Sélectionnez une base de données.", "base de données"),
        ("it", "Selezionate lo stile di pagina.", "stile di pagina"),
        ("es", "Seleccione la regla horizontal.", "regla horizontal"),
        ("de", "Sie können einen bedingten Text einfügen.", "bedingten Text"),
        ("pl", "To jest linijka pozioma.", "linijka pozioma"),
        ("lv", "Tas ir bremžu šķidrums.", "bremžu šķidrums"),
    ],
)
def test_a_noun_phrase_is_found_without_its_verb(lang, text, term):
    doc = untrained(lang)(text)
    found = [span.text for span in doc.spans["terms"]]
    assert found[0] == term and all(text in term for text in found)


def test_the_bundled_grammars_name_patterns_that_can_be_read():
    orders = {grammar_of(path.stem).word_order for path in (DATA / "languages").glob("*.toml")}
    files = [DATA / "patterns" / f"{name}.txt" for name in orders - {""}]
    assert len(files) == 6 and all(Patterns(file.read_text("utf8")).compile() for file in files)


def test_belief_propagation_agrees_with_summing_over_all_paths():
    random = np.random.default_rng(0)
    side = Side.from_words("it", [["il", "aa", "bb", "cc", "il"]])
    states, odds = word_states(side, ["il"]), random.random((4, N_CLASSES))
    after, before = affinities = Affinities(
        *random.random((2, *Affinities.usual(["DET"]).after.shape))
    )
    expected = np.zeros((3, N_CLASSES))
    for a, b, c in product(range(N_CLASSES), repeat=3):
        weight = after[states[0], a] * after[a, b] * after[b, c] * before[states[0], c]
        expected[range(3), (a, b, c)] += weight * odds[1, a] * odds[2, b] * odds[3, c]
    found = Chains(side, states, odds).posteriors(affinities)
    assert found == pytest.approx(expected / expected.sum(axis=1, keepdims=True))


@pytest.mark.parametrize("languages", [("it", "fr"), ("de", "fr"), ("fr", "de")])
def test_a_glossary_has_nouns_with_their_forms_merged(languages):
    nlp = termalign.blank(*languages, term_side="auto")
    glossary = termalign.extract(nlp, pairs_of(*languages))
    assert {(e.source, e.target) for e in glossary if e.count == 5} >= entries_of(*languages)
    assert sum(entry.pos == "NOUN" for entry in glossary) <= 8


def test_docs_give_what_the_job_gives_and_survive_saving(italian, tmp_path):
    pairs = pairs_of("it", "fr")
    docs = list(italian.pipe(termalign.pair_docs(italian, pairs)))
    assert termalign.Glossary.from_docs(docs) == termalign.extract(italian, pairs)
    assert [token.pos_ for token in docs[6]._.target] == ["VERB", "DET", "NOUN", "PUNCT"]
    assert (docs[6][2].lemma_, str(docs[6][2].morph)) == ("pompa", "Number=Plur")
    assert Doc(italian.vocab).from_bytes(docs[6].to_bytes())._.target[2].pos_ == "NOUN"
    italian.to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    assert list(map(links, loaded.pipe(termalign.pair_docs(loaded, pairs)))) == [*map(links, docs)]


def test_tags_that_a_doc_has_are_kept():
    nlp = untrained("it")
    doc = nlp.make_doc("tabella")
    doc[0].pos_ = "PROPN"
    assert nlp(doc)[0].pos_ == "PROPN"


def test_a_language_without_a_grammar_is_refused():
    with pytest.raises(termalign.TermalignError, match="no grammar for eu"):
        untrained("eu")("etxea")


@pytest.mark.parametrize(
    ("languages", "options", "side"),
    [
        ("de-fr", {}, "source"),
        ("de-fr", {"term_side": "auto"}, "target"),
        ("de-fr", {"term_side": "auto", "terms": ["Kette"]}, "source"),
        ("fr-en", {"term_side": "auto"}, "target"),
        ("fr-en", {"term_side": "source"}, "source"),
        ("ja-de", {"term_side": "auto"}, "target"),
        ("it-fr", {"term_side": "auto"}, "source"),
    ],
)
def test_the_side_of_the_terms(languages, options, side):
    nlp = termalign.blank(*languages.split("-"), **options)
    assert nlp.get_pipe("termalign_terms").side == side


def test_the_command_says_which_side_it_took(cli, write):
    printed = cli("extract", write("a.tsv", as_table(("de", "fr"))))
    assert "Finding terms in the target (fr), by its lexicon." in printed.err
    assert "--target-pipeline fr_core_news_sm" in printed.err
    assert "Ablaufleitung  conduite de vidange" in printed.out


@pytest.mark.skipif(not spacy.util.is_package("de_core_news_sm"), reason="needs de_core_news_sm")
@pytest.mark.parametrize("side", ["source", "auto"])
def test_a_trained_pipeline_on_either_side(cli, write, side):
    path = write("a.tsv", as_table(("de", "fr")))
    printed = cli("extract", path, "--source-pipeline", "de_core_news_sm", "--term-side", side)
    assert all(f"\n{german} " in printed.out for [german] in entries_of("de"))
    assert "Prüfen" not in printed.out
    advice = cli("extract", path, "--term-side", "source").err
    assert "add --source-pipeline de_core_news_sm. It is installed." in advice
