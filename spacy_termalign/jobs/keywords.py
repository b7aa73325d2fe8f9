"""Linking the keywords of lists, each by its place in the list as the file has it."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..components.building import blank
from ..components.pipeline import pair_docs
from ..formats.keywords import KeywordPairs, KeywordRecord, Links, labelled_links, read_keywords
from ..formats.text.decoding import clean
from ..reporting import TermalignError, logger
from .running import train


class LinkedKeywords(NamedTuple):
    """The aligned Doc and the keyword links of each pair of lists."""

    docs: list[Doc]
    links: list[Links]


def _places(keywords: list[str]) -> list[int]:
    """Where the keywords that are not empty stand in their list."""
    return [n for n, keyword in enumerate(keywords) if clean(keyword)]


def _links(doc: Doc, lists: KeywordRecord) -> Iterator[tuple[int, int, float]]:
    source, target = (
        dict(zip((span.start for span in text.spans["keywords"]), _places(keywords), strict=True))
        for text, keywords in ((doc, lists.source), (doc._.target, lists.target))
    )
    for link in doc._.alignment.keywords:
        yield source[link.source.start], target[link.target.start], link.score


def _without_empty(lists: KeywordRecord, links: list[tuple[int, int]]) -> list[tuple[int, int]]:
    source, target = _places(lists.source), _places(lists.target)
    return [(source.index(i), target.index(j)) for i, j in links if i in source and j in target]


def link_keywords(
    pairs: KeywordPairs, settings: Mapping[str, Any], labelled: Path | None, encoding: str | None
) -> LinkedKeywords:
    """Train a keyword aligner on the lists, and return their Docs and links.

    labelled: A file of lists with their right links, on which to tune the threshold.
    """
    if labelled and "keyword_aligner.threshold" in settings:
        raise TermalignError("Give either --tune or a threshold, not both.")
    source, target = pairs.source_lang, pairs.target_lang
    nlp = blank(source, target, aligner="keywords", settings=settings)
    if labelled:
        examples = read_keywords(
            labelled, source_lang=source, target_lang=target, encoding=encoding
        )
        gold = [_without_empty(x, labelled_links(labelled, x)) for x in examples.records]
        known = {tuple(map(tuple, pair)) for pair in pairs}
        train(nlp, pairs + [pair for pair in examples if tuple(map(tuple, pair)) not in known])
        aligner: Any = nlp.pipeline[-1][1]
        threshold = aligner.tune(nlp.pipe(pair_docs(nlp, examples)), gold)
        logger.info(f"The best threshold on {labelled} is {threshold}.")
    else:
        train(nlp, pairs)
    docs = list(nlp.pipe(pair_docs(nlp, pairs)))
    return LinkedKeywords(docs, list(map(list, map(_links, docs, pairs.records))))
