"""Our components among spaCy's own features: memory zones, retokenizing, third-party aligners."""

import pickle

import pytest
import spacy
from conftest import align, links, term_links
from spacy.language import Language
from spacy.tokens import Doc, DocBin

import spacy_termalign as termalign

PAIR = "Clean the rain sensor and the blades.", "Reinigen Sie den Regensensor und die Messer."


def read_back(doc):
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    return next(DocBin().from_bytes(data).get_docs(doc.vocab))


def analysis(doc):
    return links(doc), [(x.lemma_, str(x.morph)) for side in (doc, doc._.target) for x in side]


@pytest.mark.parametrize(
    ("languages", "options"),
    [
        (("en", "de"), {"clauses": True}),
        (("de", "en"), {"aligner": "flow"}),
        (("de", "sv"), {"aligner": "hybrid"}),
    ],
)
def test_memory_zones_free_both_sides(languages, options, pairs):
    trained = termalign.blank(*languages, **options)
    termalign.train(trained, pairs[:40])
    nlp = spacy.util.load_model_from_config(trained.config).from_bytes(trained.to_bytes())
    sizes, results = set(), []
    for word in ("hinges", "latches", "hinges", "sprockets"):
        with nlp.memory_zone():
            doc = align(nlp, f"Oil the {word}.", f"Ölen Sie die {word}.")
            results.append(analysis(doc))
            assert analysis(copy := read_back(doc)) == results[-1]
            vocabs = doc.vocab, doc._.target.vocab
            assert ("latches" in copy._.target.vocab.strings) == (word == "latches")
        assert not any(word in vocab.strings for vocab in vocabs)
        sizes.add(tuple(len(vocab.strings) for vocab in vocabs))
    assert results[0] == results[2] and len(sizes) <= 2


def test_a_translation_outlives_the_zone_in_which_it_was_made(nlp):
    [doc] = termalign.pair_docs(nlp, [("the blade", "das Zwirbelmesser")])
    with nlp.memory_zone():
        nlp(doc)
    assert doc._.target.text == "das Zwirbelmesser"


def test_docs_of_another_vocab_may_enter_a_zone(nlp):
    fresh, tagged = termalign.blank("en", "de"), align(nlp, *PAIR)
    with fresh.memory_zone():
        assert next(termalign.pair_docs(fresh, [(tagged, PAIR[1])])).text == PAIR[0]
    with fresh.memory_zone():
        assert str(fresh(PAIR[0])[-2].morph) == "Number=Plur"


def merging(pairs, pattern="rain sensor", *, where, **options):
    nlp = termalign.blank("en", "de", **options)
    nlp.add_pipe("entity_ruler", first=True).add_patterns([{"label": "PART", "pattern": pattern}])
    nlp.add_pipe("merge_entities", **where)
    termalign.train(nlp, pairs)
    return nlp


@pytest.mark.parametrize("where", [{"before": "termalign_features"}, {"last": True}])
def test_every_job_works_with_merged_tokens(where, pairs):
    pairs = [*pairs[:60], PAIR, PAIR, ("the rain sensor", "der Regensensor")]
    nlp = merging(pairs, where=where, clauses=True)
    doc = align(nlp, *PAIR)
    assert [span.text for span in doc.spans["terms"]].count("rain sensor") == 1
    assert [x.source.text for x in doc._.alignment.terms].count("rain sensor") == 1
    assert term_links(doc)["rain sensor"] == "Regensensor"
    cells = [tuple(link[:2]) for link in doc._.alignment.to_json()["words"]]
    assert len(set(cells)) == len(cells)
    assert links(read_back(doc)) == links(doc) and "Regensensor" in termalign.render(doc)
    glossary = termalign.extract(nlp, pairs)
    assert glossary["rain sensor"].target == "Regensensor"
    assert glossary == termalign.Glossary.from_docs(nlp.pipe(termalign.pair_docs(nlp, pairs)))
    report = termalign.check(nlp, [PAIR], {"rain": "Regen", "sensor": "Sensor", "blade": "Klinge"})
    assert [finding.term for finding in report] == ["blade"]
    [tagged] = termalign.place_tags(nlp, [(PAIR[0].replace("blades", "<b>blades</b>"), PAIR[1])])
    assert "<b>Messer</b>" in tagged


def test_the_aligner_is_trained_on_the_merged_tokens(pairs):
    nlp = merging([*pairs[:60], *[PAIR] * 3], where={"before": "termalign_features"})
    assert {x.source: x.target for x in termalign.word_dictionary(nlp)}["rain sensor"]


def test_a_listed_term_is_found_in_merged_tokens(pairs):
    terms = ["rain sensor", "rain sensor cable"]
    nlp = merging(pairs[:40], where={"before": "termalign_terms"}, terms=terms)
    doc = nlp("Lay the rain sensor cable.")
    assert {span.text for span in doc.spans["terms"]} == set(terms)
    assert len(nlp(doc.text).spans["terms"]) == 2  # without a reference to the Doc


def test_a_token_across_a_boundary_joins_the_earlier_clause(pairs):
    where = {"before": "termalign_clause_aligner"}
    nlp = merging(pairs[:40], "blunt, replace", where=where, clauses=True)
    doc = align(nlp, "If it is blunt, replace it.", "Wenn es stumpf ist, ersetzen Sie es.")
    assert [span.text for span in doc.spans["clauses"]] == ["If it is blunt, replace", "it."]


def test_a_stored_doc_may_be_split_and_merged(nlp):
    doc = read_back(align(nlp, *PAIR))
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
        retokenizer.split(doc[0], ["Cle", "an"], heads=[doc[1], doc[1]])
    assert term_links(nlp(doc))["rain sensor"] == "Regensensor"


def test_entries_follow_their_terms(glossary):
    nlp = termalign.blank("en", "de", terms=glossary)
    doc = Doc.from_docs([nlp("Wait."), nlp("Lay the boundary wire.")])
    assert doc[4:6]._.entry.target == "Begrenzungskabel"
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[3:6])
    assert doc[3:4]._.entry.target == "Begrenzungskabel" and doc[2:4]._.entry is None


@Language.component("links_only_blades", assigns=["doc._.alignment"])
def link_only_blades(doc):
    if "blade" in doc.text:
        termalign.set_alignment(doc, words=[(1, 1)], terms=[(doc[1:2], doc._.target[1:2])])
    return doc


def test_an_own_aligner_may_give_no_links():
    nlp = termalign.blank("en", "de", aligner="links_only_blades")
    nlp.add_pipe("termalign_projector")
    pairs = [("the wheel", "die Rolle"), ("the lid", ""), *[("the blade", "das Messer")] * 2]
    assert [len(x["words"]) for x in termalign.align(nlp, pairs)] == [0, 0, 1, 1]
    assert [x["words"] for x in termalign.align(nlp, pairs[:1])] == [[]]
    docs = nlp.pipe(termalign.pair_docs(nlp, pairs))
    glossary = termalign.Glossary.from_docs(docs, keep_phrases=True)
    assert glossary["blade"].target == "Messer"
    assert [x.term for x in termalign.check(nlp, pairs, {"wheel": "Rad"})] == ["wheel"]


def test_merging_docs_gives_a_short_warning(docs):
    given = [docs[0], read_back(docs[1]), pickle.loads(pickle.dumps(docs[2]))]
    for doc in given:
        with pytest.warns(UserWarning, match="W102") as caught:
            Doc.from_docs([doc])
        assert max(len(str(warning.message)) for warning in caught) < 120
