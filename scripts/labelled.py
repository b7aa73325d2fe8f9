"""The candidates of public data sets, with what the sets' references say about them.

docs/figures.md describes the data folder.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import spacy_termalign as termalign
from spacy_termalign.corpus.partitions import PartitionedCorpus
from spacy_termalign.extraction.entries import counted_votes
from spacy_termalign.extraction.scoring import CONTENDERS, contenders
from spacy_termalign.extraction.term_words import study_words
from spacy_termalign.extraction.votes import attestations_by_term
from spacy_termalign.glossary.selection import MIN_COUNT
from spacy_termalign.jobs.running import aligned_corpus
from spacy_termalign.jobs.terms import find_terms

Features = Mapping[str, float]


class Candidate(NamedTuple):
    """A term with the features of its termhood. translations: Each with those of its score."""

    text: str
    pos: str
    count: int
    features: Features
    translations: list[tuple[str, Features]]


class TermList(NamedTuple):
    """A text in which all terms and names are labelled. uses: How often each term occurs."""

    field: str
    candidates: list[Candidate]
    terms: set[str]
    uses: Counter[str]
    names: set[str]


class Memory(NamedTuple):
    """A translated text, and the right translations of some of its terms, in lower case."""

    field: str
    folder: str
    candidates: list[Candidate]
    reference: dict[str, list[str]]


def lines(path: Path) -> list[str]:
    return path.read_text("utf-8-sig").splitlines()


def stem(term: str) -> str:
    """The lists have a term in the number in which it was found."""
    return re.sub(r"(ies|y|e?s|e)$", "", term.lower())


def candidates_of_text(texts: Sequence[str]) -> list[Candidate]:
    texts = [" ".join(text.split()) for text in texts if text.strip()]
    return [Candidate(x.text, x.pos, x.count, x.features, []) for x in find_terms(texts, "en")]


def candidates_of_pairs(corpus: PartitionedCorpus, side: int) -> Iterator[Candidate]:
    corpus, known = study_words(corpus, side)
    chosen, votes, speller = counted_votes(
        corpus, side, known, lambda terms: terms.recurring(MIN_COUNT)
    )
    for terms, (counts, _) in zip(chosen.groups, votes, strict=True):
        uses = attestations_by_term(counts, terms)
        for number, term in terms.items():
            if found := contenders(term, uses[number], speller)[:CONTENDERS]:
                translations = [(x.form.phrase.text, x.features) for x in found]
                yield Candidate(term.text, term.pos, term.count, term.features, translations)


def term_lists(data: Path, share: float = 1.0) -> Iterator[TermList]:
    """share: How much of each text to take, from its start."""
    for gold in sorted((data / "termhood").glob("*.gold")):
        texts = lines(gold.with_suffix(".txt"))
        texts = texts[: int(share * len(texts))]
        text, uses = "\n".join(texts).lower(), Counter[str]()
        for term in lines(gold):
            n_uses = term in text and len(
                re.findall(rf"(?<![\w-]){re.escape(term)}(?![\w-])", text)
            )
            uses[stem(term)] += n_uses
        names = set(map(stem, lines(gold.with_suffix(".names"))))
        yield TermList(gold.stem, candidates_of_text(texts), set(lines(gold)), uses, names)


def memories(data: Path) -> Iterator[Memory]:
    for folder in ("projects", "entries", "foreign"):
        for gold in sorted((data / folder).glob("*.gold")):
            [file] = gold.parent.glob(f"{gold.stem}.*.gz")
            field, languages = gold.stem.split(".")  # as in "car.en-de"
            source, target = languages.split("-")
            pairs = termalign.read(file, source_lang=source, target_lang=target)
            corpus = aligned_corpus(termalign.blank(source, target, term_side="auto"), pairs)
            side, reference = int(not corpus.n_terms[0]), defaultdict(list)
            for term, *translations in (line.split("\t") for line in lines(gold)):
                for translation in translations:
                    found, other = (translation, term) if side else (term, translation)
                    reference[found.lower()].append(other.lower())
            yield Memory(field, folder, [*candidates_of_pairs(corpus, side)], dict(reference))
