"""The measures of accuracy. docs/figures.md describes them, and the data folder.

Further options go to `termalign.blank`.
"""

import json
import re
from functools import cache
from statistics import mean

import spacy_termalign as termalign
from spacy_termalign.components import pipeline
from spacy_termalign.evaluation.metrics import WordLinks, score_words
from spacy_termalign.execution.local import LocalExecutor
from spacy_termalign.formats.links import read_links
from spacy_termalign.glossary.selection import Selection
from spacy_termalign.jobs.analysis import analyse
from spacy_termalign.jobs.glossary import build_glossary
from spacy_termalign.jobs.running import aligned_corpus
from spacy_termalign.jobs.stages import run_stages

RANKED_TERMS = 500


def lines(path):
    return path.read_text("utf-8-sig").removesuffix("\n").split("\n")


def data_sets(folder):
    """The name of each gold file, the file, and the data file beside it."""
    for gold in sorted(folder.glob("*.gold")):
        [data] = set(folder.glob(f"{gold.stem}.*")) - {gold, gold.with_suffix(".glossary.tsv")}
        yield gold.stem, gold, data


def labelled_pairs(folder):
    """The labelled pairs of one language, and all of its text with those first."""
    labelled = read_links(folder / "dev.tsv")
    return labelled, [pair.texts for pair in labelled + read_links(folder / "train.tsv")]


def error_rate(corpus, labelled):
    links = next(iter(corpus)).links
    found = ({link[:2] for link in links.of(n).tolist()} for n in range(len(labelled)))
    pairs = (WordLinks(a, b.sure, b.possible) for a, b in zip(found, labelled, strict=True))
    return 100 * score_words(pairs)["words_aer"]


def word_error_rates(data, languages=None, **options):
    for folder in sorted((data / "words").iterdir()):
        if languages is None or folder.name in languages:
            labelled, pairs = labelled_pairs(folder)
            nlp = termalign.blank("en", folder.name, **options)
            corpus = aligned_corpus(nlp, pairs, tokenized=True, with_terms=False)
            yield folder.name, error_rate(corpus, labelled)


def projected_spans(data, **options):
    """As `exact_spans`, for named entities that the aligner is not told of."""
    for name, gold, file in data_sets(data / "spans"):
        marked = termalign.read(file, verbatim=True)
        nlp = termalign.blank(marked.source_lang, marked.target_lang, **options)
        termalign.train(nlp, pairs := list(map(tuple, marked)))
        found = []
        for pair, doc in zip(marked, nlp.pipe(termalign.pair_docs(nlp, pairs)), strict=True):
            spans = [doc.char_span(*span, alignment_mode="expand") for span in pair.terms]
            found += [x and (x.start_char, x.end_char) for x in doc._.alignment.project(spans)]
        wanted = [tuple(span) for line in lines(gold) for span in json.loads(line)]
        yield name, 100 * mean(a == b for a, b in zip(found, wanted, strict=True))


def exact_tags(data):
    """Only a source with a tag between two words counts. Spaces do not."""
    between_words = re.compile(r"[^\W\d]{2}.*<>.*[^\W\d]{2}")
    for name, gold, file in data_sets(data / "tags"):
        pairs = [(x["source"], x["target"]) for x in map(json.loads, lines(file))]
        found = termalign.place_tags(termalign.blank(*name.split(".")[1].split("-")), pairs)
        are_right = [
            "".join(ours.split()) == "".join(json.loads(line)[0].split())
            for (source, _), ours, line in zip(pairs, found, lines(gold), strict=True)
            if between_words.search(re.sub("<[^>]*>", "<>", source))
        ]
        yield name, 100 * mean(are_right)


def exact_spans(data, folder="terms", **options):
    for name, gold, file in data_sets(data / folder):
        pairs = termalign.read(file, verbatim=True)
        nlp = termalign.blank(pairs.source_lang, pairs.target_lang, **options)
        found = [term["target"] for r in termalign.align(nlp, pairs) for term in r["terms"]]
        wanted = [tuple(span) for line in lines(gold) for span in json.loads(line)]
        yield name, 100 * mean(a == b for a, b in zip(found, wanted, strict=True))


@cache
def analysed(file):
    """Tagging takes most of the time, and no setting changes it."""
    pairs = termalign.read(file)
    nlp = termalign.blank(pairs.source_lang, pairs.target_lang)
    return analyse(nlp, pairs, LocalExecutor(), tokenized=False)


def is_worded_right(entry, known):
    return entry.target.lower() in known


def is_ready(entry, known):
    has_capital = any(word.istitle() and len(word) > 1 for word in entry.source.split())
    return entry.target in known and not has_capital


def judged_entries(data, listed, folder="glossary", **options):
    """For each reference term, its entry's score and whether that is right; (0, False) if none.

    In the folder "entries", the letter case of both sides must be right too.
    """
    for name, gold, file in data_sets(data / folder):
        reference = {term: known for term, *known in (line.split("\t") for line in lines(gold))}
        corpus = analysed(file)
        nlp = termalign.blank(
            *corpus.languages, terms=list(reference) if listed else None, **options
        )
        corpus = run_stages(pipeline.stages_of(nlp), corpus, learn="fit")
        selection = Selection(keep_phrases=not listed)
        glossary = build_glossary(corpus, selection, listed=pipeline.listed_terms(nlp))
        verbs_last = sorted(glossary, key=lambda entry: entry.pos == "VERB")
        first = {entry.source.lower(): entry for entry in reversed(verbs_last)}
        is_right = is_ready if folder == "entries" else is_worded_right
        judged = [
            (first[term].score, is_right(first[term], known)) if term in first else (0, False)
            for term, known in reference.items()
        ]
        yield name, judged


def right_entries(judged_sets):
    return [(name, 100 * mean(right for _, right in judged)) for name, judged in judged_sets]


def is_in_wrong_case(term, text, lowered):
    """Whether the text never spells it so, though it has its words thrice inside a sentence."""
    if term in text:
        return False
    inside = rf"(?:[^\W\d]|,) {re.escape(term.lower())}(?![\w-])"
    return len(re.findall(inside, lowered)) >= 3


def wrong_case(data):
    for file in sorted((data / "prose").glob("*.gz")):
        pairs = termalign.read(file)
        texts = ["\n".join(side) for side in zip(*pairs, strict=True)]
        sides = [(text, text.lower()) for text in texts]
        glossary = termalign.extract(termalign.blank(pairs.source_lang, pairs.target_lang), pairs)
        wrong = [
            is_in_wrong_case(entry.source, *sides[0]) or is_in_wrong_case(entry.target, *sides[1])
            for entry in glossary
        ]
        yield file.name.removesuffix(".tsv.gz"), 100 * mean(wrong)


def found_by_default(folder, first=None, **options):
    """% of the reference that is right among the first entries."""
    for name, gold, file in data_sets(folder):
        reference = {term: known for term, *known in (line.split("\t") for line in lines(gold))}
        languages = name.split(".")[1].split("-")
        pairs = termalign.read(file, source_lang=languages[0], target_lang=languages[1])
        nlp = termalign.blank(*languages, term_side="auto", **options)
        entries = [(e.source.lower(), e.target.lower()) for e in termalign.extract(nlp, pairs)]
        right = {
            source for source, target in entries[:first] if target in reference.get(source, ())
        }
        yield name, 100 * len(right) / len(reference)


def checked_uses(folder):
    """For each set, its labelled uses of terms, those that depart, and those that are reported."""
    for name, gold, file in data_sets(folder):
        records = zip(*(map(json.loads, lines(path)) for path in (file, gold)), strict=True)
        # A pair may stand twice, and a use departs if any of its labels says so.
        labels = [
            ((record["source"], record["target"], term), departs)
            for record, terms in records
            for term, departs in terms.items()
        ]
        nlp, uses = termalign.blank(*name.split(".")[1].split("-")), {use for use, _ in labels}
        findings = termalign.check(nlp, file, gold.with_suffix(".glossary.tsv"))
        reported = uses & {(x.source, x.target, x.term.lower()) for x in findings}
        yield name, uses, {use for use, departs in labels if departs}, reported


def departures_found(data):
    for name, _, departing, reported in checked_uses(data / "check"):
        yield name, 200 * len(departing & reported) / (len(departing) + len(reported))


def alarms(data):
    for name, uses, _, reported in checked_uses(data / "alarms"):
        yield name, 100 * len(reported) / len(uses)


def spoilt_pairs_found(data):
    for name, gold, file in data_sets(data / "noise"):
        is_spoilt = list(map(json.loads, lines(gold)))
        pairs = [(x["source"], x["target"]) for x in map(json.loads, lines(file))]
        records = termalign.align(termalign.blank(*name.split(".")[1].split("-")), pairs)
        scores = [record["score"] for record in records]
        lowest = sorted(range(len(pairs)), key=scores.__getitem__)[: sum(is_spoilt)]
        yield name, 100 * mean(is_spoilt[n] for n in lowest)


def average(results):
    return f"{mean(score for _, score in results):.1f}"
