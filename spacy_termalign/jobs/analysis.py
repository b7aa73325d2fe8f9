"""The first pass of a job: from pairs to partitions of token ids. No Doc outlives its partition."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, islice

from spacy.language import Language
from spacy.tokens import Doc

from ..alignment.conversion import (
    aligned_corpus_from_docs,
    corpus_from_docs,
    is_aligned,
    require_alignment,
)
from ..alignment.sides import side_from_docs
from ..components.own_aligners import own_aligners
from ..components.pipeline import AnyPair, check_pair, make_docs, pair_docs, stages_of
from ..components.target import target_maker
from ..corpus.corpus import Corpus
from ..corpus.partitions import Executor, PartitionedCorpus, cut
from ..corpus.side import Side
from ..formats.pairs import OversizedPair, Pairs
from ..formats.text.records import SPANS, fields_of
from ..lang.identification import SAMPLED_PAIRS, warn_of_wrong_languages
from ..reporting import progress

_Convert = Callable[[Sequence[AnyPair]], Corpus]


def characters(pair: AnyPair) -> int:
    source, target = pair if isinstance(pair, tuple) and len(pair) == 2 else (None, None)
    if isinstance(source, str) and isinstance(target, str):
        return len(source) + len(target)
    check_pair(pair)
    return sum(len(side.text if isinstance(side, Doc) else "".join(side)) for side in pair)


def _convert(convert: _Convert, given: Sequence[AnyPair] | Corpus) -> Corpus:
    return given if isinstance(given, Corpus) else convert(given)


def _in_partitions(
    nlp: Language, pairs: Iterable[AnyPair], convert: _Convert, executor: Executor
) -> PartitionedCorpus:
    parts = cut((("", "") if isinstance(x, OversizedPair) else x for x in pairs), characters)
    if any(stage.needs_whole_text for stage in stages_of(nlp)):
        parts = iter([[pair for part in parts for pair in part]])
    # Docs are converted here and now, since each would take its whole Vocab along.
    inputs = (
        convert(part) if any(isinstance(side, Doc) for pair in part for side in pair) else part
        for part in parts
    )
    with progress("Analysing", 1):
        return PartitionedCorpus(executor, partial(_convert, convert), executor.partition(inputs))


def analyse_pairs(nlp: Language, tokenized: bool, pairs: Sequence[AnyPair]) -> Corpus:
    """Run the components that come before the first `Stage`."""
    maker = target_maker(nlp)
    first_stage = nlp.pipe_names.index(stages_of(nlp)[0].name)
    docs = [make_docs(nlp, pair, tokenized) for pair in pairs]
    sources = nlp.pipe(
        (doc for doc, _ in docs), disable=[maker.name, *nlp.pipe_names[first_stage:]]
    )
    targets = maker.make_docs(target for _, target in docs)
    source, target = map(side_from_docs, (sources, targets), maker.languages)
    has_spans = any(SPANS in fields_of(pair) for pair in pairs)
    return Corpus(source, target, wants_posteriors=has_spans)


def analyse(
    nlp: Language,
    pairs: Iterable[AnyPair],
    executor: Executor,
    *,
    tokenized: bool,
    check_languages: bool = True,
) -> PartitionedCorpus:
    """Tokenize and tag the pairs into partitions, and warn if their languages look wrong."""
    if check_languages and not isinstance(pairs, Pairs):  # those were checked when they were read
        first = list(islice(pairs := iter(pairs), SAMPLED_PAIRS))
        for pair in first:
            check_pair(pair)
        texts = [[" ".join(x) if isinstance(x, list) else str(x) for x in pair] for pair in first]
        warn_of_wrong_languages(texts, target_maker(nlp).languages)
        pairs = chain(first, pairs)
    return _in_partitions(nlp, pairs, partial(analyse_pairs, nlp, tokenized), executor)


def _words(text: str) -> list[str]:
    # Any other space is unprintable, and may stand inside a token.
    return text.split() if text.isprintable() else list(filter(str.strip, text.split(" ")))


def _split_pairs(languages: tuple[str, str], pairs: Sequence[AnyPair]) -> Corpus:
    source, target = (
        Side.from_words(lang, (_words(str(pair[k])) for pair in pairs))
        for k, lang in enumerate(languages)
    )
    return Corpus(source, target)


def split(nlp: Language, pairs: Iterable[AnyPair], executor: Executor) -> PartitionedCorpus:
    """Make partitions of pairs that are tokenized already, without Docs and so without tags."""
    convert = partial(_split_pairs, target_maker(nlp).languages)
    return _in_partitions(nlp, pairs, convert, executor)


def _through_docs(
    nlp: Language, before: str | None, tokenized: bool, pairs: Sequence[AnyPair]
) -> Corpus:
    maker = target_maker(nlp)
    later = nlp.pipe_names[nlp.pipe_names.index(before) :] if before else []
    disabled = [name for name in later if name != maker.name]
    docs = list(nlp.pipe(pair_docs(nlp, pairs, tokenized=tokenized), disable=disabled))
    if docs and not (before or own_aligners(nlp) or any(map(is_aligned, docs))):
        require_alignment(docs[0])
    marked = [(getattr(x, "terms", None), getattr(x, "target_terms", None)) for x in pairs]
    corpus = corpus_from_docs(docs) if before else aligned_corpus_from_docs(docs, marked)
    corpus.source.lang, corpus.target.lang = maker.languages  # even without pairs
    return corpus


def pipe(
    nlp: Language,
    pairs: Iterable[AnyPair],
    executor: Executor,
    *,
    tokenized: bool,
    before: str | None = None,
) -> PartitionedCorpus:
    """Take Docs through a trained pipeline, and keep their links.

    before: The name of a component at which to stop. Only tokens and spans are then kept.
    """
    return _in_partitions(nlp, pairs, partial(_through_docs, nlp, before, tokenized), executor)
