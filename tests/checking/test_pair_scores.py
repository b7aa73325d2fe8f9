"""The probability that a pair is a translation, and what is done with a doubtful pair."""

import pytest
from conftest import SAMPLE, align
from spacy.tokens import DocBin

import spacy_termalign as termalign

SOURCE = "Place the charging station near the boundary wire and clean the blades."
TARGET = "Stellen Sie die Ladestation am Begrenzungskabel auf und reinigen Sie die Messer."
OTHER = "Der Akku wird bei Regen nicht geladen, und das Display zeigt eine Meldung."


@pytest.mark.parametrize("target", [OTHER, TARGET[:27], SOURCE, ""])
def test_another_sentence_a_beginning_and_a_copy_score_low(nlp, target):
    sound, spoilt = (align(nlp, SOURCE, text)._.alignment.score for text in (TARGET, target))
    assert 0 <= spoilt < 0.5 < sound <= 1


def test_the_score_is_in_the_record_and_is_stored_with_the_doc(nlp):
    doc = align(nlp, SOURCE, TARGET)
    stored = DocBin(store_user_data=True, docs=[doc]).to_bytes()
    [again] = DocBin().from_bytes(stored).get_docs(nlp.vocab)
    [record] = termalign.align(nlp, [(SOURCE, TARGET)])
    assert record["score"] == round(again._.alignment.score, 4)


def test_a_doubtful_pair_is_listed_apart_from_the_faults_of_terms(nlp):
    pairs = [(SOURCE, OTHER), (SOURCE, TARGET.replace("Messer", "Klingen"))]
    report = termalign.check(nlp, pairs, {"blade": "Messer"})
    assert [(x.line, x.kind) for x in report] == [(2, "different"), (1, "doubtful")]
    assert [(x.line, x.terms) for x in report.doubtful_pairs] == [(1, ("blade",))]


def test_a_doubtful_pair_has_no_vote(nlp, pairs):
    def rivals(text):
        return next(e for e in termalign.extract(nlp, text) if e.source == "blade").rivals

    assert rivals([*pairs, *[(SOURCE, SOURCE)] * 5]) == rivals(pairs)


def test_a_cleaned_memory_keeps_all_but_the_doubtful_pairs(cli, write, pairs, tmp_path):
    def unit(target):
        sides = (("en", SOURCE), ("de", target))
        variants = (f'<tuv xml:lang="{lang}"><seg>{text}</seg></tuv>' for lang, text in sides)
        return f"<tu><note>{len(target)} letters</note>{''.join(variants)}</tu>"

    content = SAMPLE.read_text("utf8").replace("</body>", f"{unit(OTHER)}{unit(TARGET)}</body>")
    memory, cleaned = write("memory.tmx", content), tmp_path / "clean.tmx"
    assert "add --min-score" in cli("align", memory, "-o", cleaned, status=1).err
    cli("align", memory, "--min-score", 0.5, "-o", cleaned)
    kept = termalign.read(cleaned)
    assert (SOURCE, OTHER) not in kept and len(kept) > 0.98 * len(pairs)
    assert f"<note>{len(TARGET)} letters</note>" in cleaned.read_text("utf8")
