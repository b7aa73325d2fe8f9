"""The features of agreement in lemma, part of speech and syntactic role."""

from functools import cache

from spacy.util import registry

from ...aligners.features.cells import agreement
from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus
from ...corpus.vocabulary import WordTypes
from ...numeric.arrays import Ragged
from ...resources import DATA
from .base import Feature, has_lemmas, lemmas_of, require

# Treebanks differ too much on the other tags for a mismatch to mean anything.
_TAG_CLASSES = {"NOUN": "NOUN", "PROPN": "NOUN"} | {t: t for t in ("VERB", "ADJ", "ADV", "NUM")}


def _lemmas(side: WordTypes) -> list[str]:
    return [lemma or form for lemma, form in zip(lemmas_of(side), side.forms, strict=True)]


class LemmaFeature(Feature):
    def fit(self, corpus: PartitionedCorpus) -> None:
        from ...aligners.features.lemmas import pair_lemmas

        require(corpus.vocabularies, "lemmas", "lemmas", has_lemmas)
        self.data = pair_lemmas(corpus, _lemmas)

    def cells(self, corpus: Corpus) -> Ragged:
        from ...aligners.features.lemmas import lemma_cells

        require(corpus.sides, "lemmas", "lemmas", has_lemmas)
        return lemma_cells(corpus, list(map(_lemmas, corpus.sides)), self.data or {})


class Tags(Feature):
    def cells(self, corpus: Corpus) -> Ragged:
        require(corpus.sides, "tags", "a tagger", lambda side: side.is_tagged)
        tags = [[_TAG_CLASSES.get(word.tag, "") for word in side.words] for side in corpus.sides]
        return agreement(corpus, tags)


@cache
def _roles() -> dict[str, str]:
    lines = (DATA / "roles.txt").read_text("utf8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return {label: row[0] for row in rows for label in row[1:]}


class Roles(Feature):
    def cells(self, corpus: Corpus) -> Ragged:
        require(
            corpus.sides, "roles", "a parser", lambda side: any(word.role for word in side.words)
        )
        roles = [
            [_roles().get(word.role.lower().partition(":")[0], "") for word in side.words]
            for side in corpus.sides
        ]
        return agreement(corpus, roles)


@registry.misc("termalign.Lemmas.v1")  # type: ignore[untyped-decorator]
def make_lemmas(weight: float = 2.0) -> Feature:
    """Favour words whose lemmas are the same, or each other's best partner in the training text."""
    return LemmaFeature(weight)


@registry.misc("termalign.Tags.v1")  # type: ignore[untyped-decorator]
def make_tags(weight: float = 1.0) -> Feature:
    """Favour content words of the same part of speech, and disfavour others."""
    return Tags(weight)


@registry.misc("termalign.Roles.v1")  # type: ignore[untyped-decorator]
def make_roles(weight: float = 1.0) -> Feature:
    """Favour words of the same syntactic role, such as two subjects, and disfavour others."""
    return Roles(weight)
