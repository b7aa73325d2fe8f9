import subprocess
import sys

import pytest
import spacy
from conftest import align, links, term_links
from spacy.language import Language
from spacy.training import Example

import spacy_termalign as termalign

NEW = (
    "Clean the rain sensor with the Zorblex brush.",
    "Reinigen Sie den Regensensor mit der Zorblex Bürste.",
)


def trained(pairs, component, **config):
    nlp = termalign.blank("en", "de")
    nlp.replace_pipe(component, component, config=config)
    termalign.train(nlp, pairs)
    return nlp


def all_links(nlp, pairs):
    return [links(doc) for doc in nlp.pipe(termalign.pair_docs(nlp, pairs))]


def test_new_text_with_unseen_words_is_aligned(nlp):
    doc = align(nlp, *NEW)
    words = {(link.source.text, link.target.text) for link in doc._.alignment.words}
    assert {("rain", "Regensensor"), ("sensor", "Regensensor"), ("Zorblex", "Zorblex")} <= words
    assert term_links(doc)["rain sensor"] == "Regensensor"
    assert term_links(doc)["Zorblex brush"] == "Zorblex Bürste"


def test_links_are_spans_of_the_doc_and_of_its_target(docs):
    for link in docs[1]._.alignment.words + docs[1]._.alignment.terms:
        assert link.source.doc is docs[1] and 0 <= link.score <= 1 and link.exact
        assert link.target is None or link.target.doc is docs[1]._.target


def test_a_term_without_translation_has_no_target(nlp):
    doc = align(nlp, "Check the battery and the rain sensor.", "Prüfen Sie den Akku.")
    assert term_links(doc)["battery"] == "Akku" and term_links(doc)["rain sensor"] is None


@pytest.mark.parametrize("pair", [("", ""), ("The blade.", ""), ("", "Das Messer."), (" \n", "\t")])
def test_an_empty_side_gives_no_links(nlp, pair):
    doc = align(nlp, *pair)
    assert doc._.alignment.words == [] and not any(term_links(doc).values())


def test_whitespace_is_never_linked(nlp):
    doc = align(nlp, "Charge  the\nbattery.", " Laden Sie den \t Akku.")
    assert term_links(doc)["battery"] == "Akku"
    assert all(
        link.source.text.strip() and link.target.text.strip() for link in doc._.alignment.words
    )


def test_batches_give_what_single_docs_give(nlp, pairs, docs):
    assert [links(align(nlp, *pair)) for pair in pairs[:30]] == [links(doc) for doc in docs[:30]]


def test_docs_are_taken_as_well_as_strings(nlp):
    doc = align(nlp, spacy.blank("en")(NEW[0]), spacy.blank("de")(NEW[1]))
    assert links(doc) == links(align(nlp, *NEW))


def test_terms_that_a_doc_brings_are_kept(nlp):
    own, other = termalign.pair_docs(nlp, [NEW, NEW])
    own.spans["terms"] = [own[0:1]]
    own, other = nlp.pipe([own, other])
    assert list(term_links(own)) == ["Clean"] and term_links(own)["Clean"].startswith("Reinigen")
    assert "rain sensor" in term_links(other)


def test_links_survive_retokenizing(nlp):
    doc = align(nlp, *NEW)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
    assert term_links(doc)["rain sensor"] == "Regensensor"
    assert term_links(doc)["Zorblex brush"] == "Zorblex Bürste"


def test_retokenizing_between_features_and_aligner_fails_loudly(nlp):
    [doc] = nlp.pipe(termalign.pair_docs(nlp, [NEW]), disable=["termalign_hmm"])
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
    with pytest.raises(termalign.TermalignError, match="retokenized"):
        nlp.get_pipe("termalign_hmm")(doc)


def test_a_new_target_voids_the_links(nlp):
    doc = align(nlp, *NEW)
    doc._.target = "Etwas anderes."
    assert doc._.alignment is None
    assert nlp(doc)._.target.text == "Etwas anderes."


def test_initialize_trains_from_examples(nlp, pairs):
    other = termalign.blank("en", "de")
    examples = [Example(doc, doc) for doc in termalign.pair_docs(other, pairs)]
    other.initialize(lambda: examples)
    assert all_links(other, pairs[:30]) == all_links(nlp, pairs[:30])


def test_mistakes_say_what_to_do(nlp):
    untrained = termalign.blank("en", "de")
    untrained.initialize()
    with pytest.raises(termalign.TermalignError, match=r"not trained\. Call"):
        align(untrained, *NEW)
    with pytest.raises(termalign.TermalignError, match='put "termalign_target" earlier'):
        list(nlp.pipe(termalign.pair_docs(nlp, [NEW]), disable=["termalign_target"]))
    with pytest.raises(termalign.TermalignError, match="nothing to learn"):
        termalign.train(untrained, [("one side", "")])
    with pytest.raises(termalign.TermalignError, match="nothing to learn"):
        termalign.train(untrained, [])
    with pytest.raises(termalign.TermalignError, match=r"Expected a \(source, target\)"):
        termalign.train(untrained, ["ab"])
    with pytest.raises(termalign.TermalignError, match="has no alignment"):
        termalign.Glossary.from_docs(termalign.pair_docs(nlp, [NEW]))


def test_docs_without_a_translation_pass_so_that_rulers_can_follow(pairs, tmp_path):
    nlp = termalign.blank("en", "de")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "PART", "pattern": "rain sensor"}])
    termalign.train(nlp, pairs)
    nlp.to_disk(tmp_path)
    plain, paired = nlp(NEW[0]), align(spacy.load(tmp_path), *NEW)
    assert plain._.alignment is None and paired._.alignment.words and paired.ents


def test_a_merged_token_can_be_a_term(pairs):
    nlp = termalign.blank("en", "de")
    nlp.add_pipe("merge_entities", first=True)
    ruler = nlp.add_pipe("entity_ruler", first=True)
    ruler.add_patterns([{"label": "PART", "pattern": "rain sensor"}])
    termalign.train(nlp, pairs)
    assert term_links(align(nlp, *NEW))["rain sensor"] == "Regensensor"


def test_swapped_languages_are_noticed(pairs, caplog):
    termalign.train(termalign.blank("en", "de"), pairs[:30])
    assert "wrong way round" not in caplog.text
    termalign.train(termalign.blank("de", "en"), pairs[:30])
    assert "wrong way round" in caplog.text


def test_spacys_error_handlers_apply():
    nlp, failed = termalign.blank("en", "de"), []
    nlp.set_error_handler(lambda name, component, docs, error: failed.append(name))
    assert list(nlp.pipe(termalign.pair_docs(nlp, [NEW]))) == [] and failed == ["termalign_hmm"]


def test_analyze_pipes_knows_what_each_component_needs(nlp):
    analysis = nlp.analyze_pipes()
    assert not any(analysis["problems"].values())
    assert analysis["attrs"]["doc._.alignment"]["assigns"] == ["termalign_hmm"]
    lacking = spacy.blank("en")
    lacking.add_pipe("termalign_hmm")
    assert lacking.analyze_pipes()["problems"]["termalign_hmm"] == ["doc._.target"]


def test_a_spacy_pipeline_loads_only_the_factories_and_finds_the_rest_when_asked():
    program = """
import sys, spacy
nlp = spacy.blank("en")
print(sum(name.startswith("spacy_termalign") for name in sys.modules), nlp("x")._.alignment)
nlp.add_pipe("termalign_features", config={"features": {"x": {"@misc": "termalign.Tags.v1"}}})
import spacy_termalign
assert all(getattr(spacy_termalign, name) for name in dir(spacy_termalign))
"""
    n_modules, alignment = subprocess.check_output([sys.executable, "-c", program]).split()
    assert int(n_modules) <= 10 and alignment == b"None"


def test_factories_need_no_import_and_do_not_load_numba():
    program = """
import sys, spacy
nlp = spacy.blank("en")
for name in ("tagger", "target", "terms", "features", "hmm"):
    nlp.add_pipe("termalign_" + name)
print(len(nlp.pipeline), "numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "5 False\n"


@pytest.mark.parametrize(
    ("component", "config"),
    [
        ("termalign_hmm", {"iterations": 1}),
        ("termalign_hmm", {"threshold": 0.9}),
        ("termalign_features", {"stems": []}),
        ("termalign_features", {"features": {"cognates": None}}),
        ("termalign_features", {"features": {"cognates": {"weight": 2}}}),
        ("termalign_features", {"features": {"cognates": {"threshold": 0.9}}}),
    ],
)
def test_every_setting_changes_the_links(nlp, pairs, component, config):
    changed = trained(pairs, component, **config)
    assert all_links(changed, pairs[:20]) != all_links(nlp, pairs[:20])


@pytest.mark.parametrize(
    ("component", "config"),
    [
        ("termalign_hmm", {"iterations": 0}),
        ("termalign_hmm", {"threshold": 1.5}),
        ("termalign_hmm", {"max_constraints": 40}),
        ("termalign_features", {"stems": [0]}),
        ("termalign_features", {"features": {"mine": 3}}),
        ("termalign_features", {"features": {"cognates": {"threshold": 1.0}}}),
    ],
)
def test_impossible_settings_are_refused(component, config):
    with pytest.raises(termalign.TermalignError, match="must"):
        spacy.blank("en").add_pipe(component, config=config)


def test_the_bound_on_the_search_flags_its_links(nlp, pairs):
    pair = "The rain sensor and the battery.", "Der Regensensor und der Akku und der Regensensor."
    bounded = align(trained(pairs, "termalign_hmm", max_constraints=0), *pair)
    assert not all(link.exact for link in bounded._.alignment.terms)
    assert term_links(bounded)["rain sensor"] == "Regensensor"
    assert all(link.exact for link in align(nlp, *pair)._.alignment.terms)


def test_the_route_without_docs_gives_the_same_glossary(nlp, pairs, docs):
    assert termalign.extract(nlp, pairs) == termalign.Glossary.from_docs(docs)


@Language.component("only_long_terms")
def only_long_terms(doc):
    doc.spans["terms"] = [span for span in doc.spans["terms"] if len(span) > 1]
    return doc


def test_a_users_component_among_ours_is_run(pairs):
    nlp = termalign.blank("en", "de")
    nlp.add_pipe("only_long_terms", after="termalign_terms")
    glossary = termalign.extract(nlp, pairs)
    assert len(glossary) > 30 and "battery" not in [entry.source for entry in glossary]


def test_a_segment_of_a_thousand_tokens_is_aligned(nlp, pairs):
    doc = align(nlp, *(" ".join(side) for side in zip(*pairs[:100], strict=True)))
    assert len(doc) > 1000 and len(doc._.alignment.words) > 700
    mowers = [link for link in doc._.alignment.terms if link.source.text == "robotic mower"]
    assert sum(str(link.target) == "Mähroboter" for link in mowers) >= 0.8 * len(mowers)


def test_a_pair_too_large_to_align_is_reported(nlp, caplog):
    doc = align(nlp, "battery " * 4100, "Akku " * 4100)
    assert doc._.alignment.words == [] and "Left 1 pair without links" in caplog.text


def test_a_nested_term_takes_no_word_beside_the_translation_that_holds_it(nlp):
    doc = align(
        nlp,
        "Read these operating instructions before you use the robotic mower.",
        "Lesen Sie diese Bedienungsanleitung, bevor Sie den Mähroboter verwenden.",
    )
    assert term_links(doc)["robotic mower"] == "Mähroboter"
    assert term_links(doc)["mower"] in (None, "Mähroboter")
    assert term_links(doc)["instructions"] == "Bedienungsanleitung"


def test_extract_and_align_train_only_an_untrained_pipeline(docs, pairs):
    nlp = termalign.blank("en", "de")
    assert termalign.extract(nlp, iter(pairs), top=50) == termalign.Glossary.from_docs(docs, top=50)
    before = nlp.to_bytes()
    [record] = termalign.align(nlp, [("the rain sensor", "der Regensensor")])
    assert record["terms"][0]["target"] == (4, 15) and nlp.to_bytes() == before
    with pytest.raises(termalign.TermalignError, match="pairs of strings"):
        termalign.align(nlp, [(docs[0], "Text")])


def test_mistaken_arguments_of_a_job_are_named(nlp, pairs, caplog):
    for arguments, options, message in [
        ((pairs, nlp), {}, "pipeline first"),
        ((nlp, "memory.tmx"), {}, r"read\('memory.tmx'\)"),
        ((nlp, pairs), {"min_score": 80}, "from 0 to 1"),
    ]:
        with pytest.raises(termalign.TermalignError, match=message):
            termalign.extract(*arguments, **options)
    termalign.extract(nlp, termalign.Pairs("en", "fr", pairs[:5]))
    assert "The pairs are en to fr" in caplog.text


def test_links_that_are_set_by_hand_keep_their_scores_and_are_checked(nlp):
    [doc] = termalign.pair_docs(nlp, [("the battery", "der Akku")], tokenized=True)
    target = doc._.target
    termalign.set_alignment(doc, words=[(0, 0), (1, 1, 0.5)], terms=[(doc[1:], target[1:], 0.25)])
    assert [link[-1] for link in links(doc)] == [1, 0.5, 0.25]
    for wrong in (
        *({"words": [link]} for link in ((1.0, 1.5), (doc[1], target[1]), "0-0", (1, 1, 80))),
        {"terms": [("battery", "Akku")]},
    ):
        with pytest.raises(termalign.TermalignError, match="A link"):
            termalign.set_alignment(doc, **wrong)
    with pytest.raises(termalign.TermalignError, match="still a string"):
        termalign.set_alignment(next(termalign.pair_docs(nlp, [NEW])))
