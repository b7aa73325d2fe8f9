import pytest
import spacy
from conftest import align, term_links

import spacy_termalign as termalign
from spacy_termalign.lang.tokenizers import blank_language, split_on_spaces

TEXTS = {
    "ja": "用紙トレイを開いて、  PDFを印刷します。",
    "zh": "打开纸盘，然后打印PDF文件。",
    "ko": "용지함을 열고 파일을 인쇄합니다.",
    "th": "เปิดถาดกระดาษแล้วพิมพ์ PDF",
    "vi": "Mở khay giấy.",
    "km": "បើកថាសក្រដាស",
    "sw": "Fungua trei ya karatasi.",
    "pt-BR": "Abra a bandeja.",
    "und": "Any text.",
}


@pytest.mark.parametrize(("lang", "text"), TEXTS.items())
def test_every_language_is_tokenized_without_extras_and_without_loss(lang, text):
    doc = blank_language(lang, "")(text)
    assert doc.text == text and len(doc) > 2


@pytest.mark.parametrize(
    ("lang", "start"),
    [
        ("ja", "用紙 トレイ を 開い"),
        ("zh", "打 开 纸 盘"),
        ("ko", "용지함 을 열고"),
        ("th", "เปิ ด ถา ด"),
    ],
)
def test_unspaced_scripts_are_split_into_pieces(lang, start):
    assert " ".join(token.text for token in blank_language(lang, "")(TEXTS[lang])).startswith(start)


@pytest.mark.parametrize(
    ("lang", "module", "word"),
    [
        ("ja", "sudachipy", "ます"),
        ("zh", "jieba", "文件"),
        ("ko", "mecab", "인쇄"),
        ("th", "pythainlp", "กระดาษ"),
    ],
)
def test_an_extra_splits_into_words(lang, module, word):
    pytest.importorskip(module, reason=f"needs the [{lang}] extra")
    doc = blank_language(lang, module)(TEXTS[lang])
    assert doc.text == TEXTS[lang] and word in [token.text for token in doc]


def test_a_pipeline_whose_segmenter_is_missing_names_the_extra(monkeypatch):
    monkeypatch.setattr("spacy_termalign.lang.tokenizers.find_spec", lambda name: None)
    with pytest.raises(termalign.TermalignError, match=r"\[ja\] extra"):
        blank_language("ja", "sudachipy")


@pytest.mark.parametrize("english_first", [True, False])
@pytest.mark.parametrize("lang", ["ja", "zh", "ko", "th", "sw"])
def test_any_language_trains_and_reloads_on_either_side(lang, english_first, tmp_path):
    order = 1 if english_first else -1
    nlp = termalign.blank(*("en", lang)[::order])
    pair = ("Open the paper tray and print the PDF.", TEXTS[lang])[::order]
    termalign.train(nlp, [pair] * 3)
    nlp.to_disk(tmp_path)
    doc = align(spacy.load(tmp_path), *pair)
    assert doc._.alignment.words and term_links(doc) == term_links(align(nlp, *pair))
    glossary = termalign.Glossary.from_docs([doc])
    assert (glossary.source_lang, glossary.target_lang) == ("en", lang)[::order]


def test_terms_are_found_on_the_english_side_when_that_is_the_target(pairs):
    turned = [pair[::-1] for pair in pairs]
    nlp = termalign.blank("de", "en")
    termalign.train(nlp, turned)
    docs = list(nlp.pipe(termalign.pair_docs(nlp, turned)))
    assert "robotic mower" in [span.text for span in docs[1]._.target.spans["terms"]]
    links = [(str(link.source), str(link.target)) for link in docs[1]._.alignment.terms]
    assert ("Mähroboter", "robotic mower") in links
    entry = termalign.Glossary.from_docs(docs)[0]
    assert (entry.source, entry.target) == ("Mähroboter", "robotic mower")
    assert entry.examples[0].source[slice(*entry.examples[0].source_span)] == "Mähroboter"


@pytest.mark.parametrize("side", ["source", "target"])
def test_a_named_pipeline_finds_the_terms_of_its_side(side, pairs, tmp_path, caplog):
    german = spacy.blank("de")
    ruler = german.add_pipe("attribute_ruler")
    ruler.add([[{}]], {"POS": "X"})
    ruler.add([[{"LOWER": "akku"}]], {"POS": "NOUN"})
    german.to_disk(tmp_path)
    order = 1 if side == "source" else -1
    nlp = termalign.blank(*("de", "xx")[::order], **{f"{side}_pipeline": tmp_path})
    turned = [pair[::-order] for pair in pairs]
    termalign.train(nlp, turned)
    [entry] = termalign.Glossary.from_docs(nlp.pipe(termalign.pair_docs(nlp, turned)))
    assert (entry.source, entry.target) == ("Akku", "battery")[::order]
    assert "No tagger" not in caplog.text


def test_a_wrong_pipeline_or_language_is_refused(tmp_path):
    spacy.blank("de").to_disk(tmp_path)
    with pytest.raises(termalign.TermalignError, match="is for de, not for es"):
        termalign.blank("es", "it", source_pipeline=tmp_path)
    with pytest.raises(termalign.TermalignError, match="Can't find the spaCy pipeline"):
        termalign.blank("es", "it", source_pipeline="no_such_pipeline")
    with pytest.raises(termalign.TermalignError, match="no language code"):
        termalign.blank("en", "Deutschland")


def test_tokenized_text_is_split_on_spaces_only():
    text = " a,b  10\u00a0km "
    doc = split_on_spaces(spacy.blank("en").vocab, text)
    assert doc.text == text
    assert [token.text for token in doc if not token.is_space] == ["a,b", "10\u00a0km"]
