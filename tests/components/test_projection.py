import json

import pytest
import spacy
from conftest import align
from spacy.tokens import DocBin, Span

import spacy_termalign as termalign

PAIR = (
    "Connect the boundary wire to the charging station.",
    "Verbinden Sie das Begrenzungskabel mit der Ladestation.",
)
needs_pipelines = pytest.mark.skipif(
    not all(map(spacy.util.is_package, ("en_core_web_sm", "de_core_news_sm"))),
    reason="needs en_core_web_sm and de_core_news_sm",
)


def reloaded(doc):
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    [again] = DocBin().from_bytes(data).get_docs(spacy.blank("en").vocab)
    return again


def labelled(spans):
    return [span and (span.text, span.label_) for span in spans]


def copy_of(nlp):
    return spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())


@pytest.fixture
def doc(nlp):
    return align(nlp, *PAIR)


def test_spans_are_projected_both_ways_after_saving(doc):
    doc = reloaded(doc)
    spans = [Span(doc, 6, 8, "PLACE"), Span(doc._.target, 3, 4, "PART"), Span(doc, 2, 4, "PART")]
    found = doc._.alignment.project(spans)
    assert labelled(found) == [
        ("Ladestation", "PLACE"),
        ("boundary wire", "PART"),
        ("Begrenzungskabel", "PART"),
    ]
    assert found[0].doc is doc._.target and found[1].doc is doc


def test_most_spans_are_projected_as_they_are_translated_as_terms(docs):
    same = [
        str(found) == str(link.target)
        for doc in docs[:80]
        for link in doc._.alignment.terms
        for found in doc._.alignment.project([link.source])
        if link.score > 0.5
    ]
    assert sum(same) > 0.9 * len(same) > 100


def test_a_projection_has_a_score_and_may_be_part_of_a_token(nlp):
    doc = align(nlp, "Open the Bluetooth menu.", "Öffnen Sie das Bluetooth-Menü.")
    part, whole = doc._.alignment.project_links([doc[2:3], doc[2:4]])
    assert part.source == doc[2:3] and part.target.text == "Bluetooth-Menü"
    assert whole.target_chars == (15, 29) and part.target_chars[0] == 15
    assert 0.5 < whole.score <= 1 and 0 < part.score <= 1


def test_a_label_gets_no_function_words(nlp):
    doc = align(nlp, "Tap Start in the app.", "Tippen Sie in der App auf Starten.")
    assert str(doc._.alignment.project([doc[1:2]])) == "[Starten]"


def test_an_empty_span_gets_the_corresponding_place(doc):
    found = doc._.alignment.project([doc[0:0], doc[4:4], doc[9:9]])
    assert [(span.start, span.end) for span in found] == [(0, 0), (4, 4), (8, 8)]


def test_empty_spans_come_through_the_command(nlp, cli, write, tmp_path):
    nlp.to_disk(tmp_path / "model")
    record = {"source": PAIR[0], "target": PAIR[1], "spans": [[25, 25, "NOTE"], [25, 26, "GAP"]]}
    outputs = "-o", tmp_path / "x.jsonl", "-o", tmp_path / "x.spacy"
    cli("align", write("in.jsonl", json.dumps(record)), "--model", tmp_path / "model", *outputs)
    note, gap = json.loads((tmp_path / "x.jsonl").read_text("utf8"))["target_spans"]
    assert (note["start"], note["end"], note["label"]) == (34, 34, "NOTE")
    assert gap["start"] == gap["end"]
    [doc] = DocBin().from_disk(tmp_path / "x.spacy").get_docs(nlp.vocab)
    assert [(x.start, x.end) for x in doc._.target.spans["spans"]] == [(4, 4)] * 2


def test_word_links_stand_in_after_retokenizing_and_for_a_reference(doc):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2])
    assert str(doc._.alignment.project([doc[5:7]])) == "[Ladestation]"
    termalign.set_alignment(doc, words=[(1, 6)])
    assert labelled(doc._.alignment.project([doc[1:3], doc[5:7]])) == [("Ladestation", ""), None]


def test_what_is_no_span_of_the_pair_is_refused(doc, docs):
    for given in (doc[2:4], [doc[2]], [docs[0][:1]]):
        with pytest.raises(termalign.TermalignError, match=r"list of Spans|neither the Doc"):
            doc._.alignment.project(given)


def test_links_as_tokens_as_a_matrix_and_as_json(nlp, doc):
    links = doc._.alignment
    assert str(links.linked(doc[7])) == "[Ladestation]"
    assert doc[7] in links.linked(doc._.target[6])
    assert links.matrix().shape == (9, 8) and (links.matrix() > 0).sum() == len(links.words)
    assert links.to_json() == json.loads(json.dumps(next(termalign.align(nlp, [PAIR]))))


def test_the_projector_writes_what_is_saved(nlp):
    nlp = copy_of(nlp)
    ruler = nlp.add_pipe("entity_ruler", first=True)
    ruler.add_patterns([{"label": "PLACE", "pattern": "charging station"}])
    nlp.add_pipe("termalign_projector")
    nlp.add_pipe("termalign_projector", "group", config={"spans": "terms", "to": "found"})
    target = reloaded(align(nlp, *PAIR))._.target
    assert labelled(target.ents) == [("Ladestation", "PLACE")]
    assert "Begrenzungskabel" in [span.text for span in target.spans["found"]]
    nlp.add_pipe("termalign_projector", "lacking", config={"spans": "sc"})
    with pytest.raises(termalign.TermalignError, match="which the source lacks"):
        align(nlp, *PAIR)


def test_fields_and_labelled_spans_come_through_the_command(nlp, cli, write, tmp_path):
    nlp.to_disk(tmp_path / "model")
    spans = [{"start": 33, "end": 49, "label": "PLACE", "text": "charging station"}]
    record = {"source": PAIR[0], "target": PAIR[1], "id": 7, "meta": {"page": 2}, "spans": spans}
    path = write("in.jsonl", json.dumps({**record, "terms": [[12, 25, "PART"]]}))
    outputs = "-o", tmp_path / "x.jsonl", "-o", tmp_path / "x.spacy"
    cli("align", path, "--model", tmp_path / "model", *outputs)
    found = json.loads((tmp_path / "x.jsonl").read_text("utf8"))
    assert found.items() >= record.items()
    assert [(x["target"], x["label"]) for x in found["terms"]] == [([18, 34], "PART")]
    [projected] = found["target_spans"]
    assert projected == {"start": 43, "end": 54, "label": "PLACE", "score": projected["score"]}
    [doc] = DocBin().from_disk(tmp_path / "x.spacy").get_docs(nlp.vocab)
    assert labelled(doc._.target.spans["spans"]) == [("Ladestation", "PLACE")]
    assert labelled(doc.spans["terms"]) == [("boundary wire", "PART")]
    assert doc.user_data["fields"] == {"id": 7, "meta": {"page": 2}}
    path = write("bad.jsonl", json.dumps({**record, "spans": [[3, 99, "X"]]}))
    assert '"spans" must' in cli("align", path, "--model", tmp_path / "model", status=1).err


@needs_pipelines
def test_entities_of_a_trained_pipeline_and_the_metadata_of_its_package(pairs):
    names = {"source_pipeline": "en_core_web_sm", "target_pipeline": "de_core_news_sm"}
    nlp = termalign.blank("en", "de", **names)
    nlp.add_pipe("termalign_projector")
    termalign.train(nlp, pairs[:150])
    doc = align(nlp, "The battery is made in Portugal.", "Der Akku wird in Portugal hergestellt.")
    assert labelled(doc._.target.ents) == [("Portugal", "GPE")]
    assert [x.partition(">")[0] for x in nlp.meta["requirements"]] == ["de_core_news_sm"]
    assert nlp.meta["name"] == "pipeline" and not nlp.meta["author"] and nlp.meta["sources"]
