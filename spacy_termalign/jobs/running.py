"""Whole jobs, from pairs to a result, on this machine or on a cluster. No Docs are kept."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from spacy.language import Language

from ..components import pipeline
from ..components.pipeline import AnyPair, is_untrained, listed_terms, stages_of
from ..components.target import target_maker
from ..corpus.corpus import Corpus
from ..execution.joining import for_sending, join_shards
from ..execution.shards import place
from ..formats.pairs import Pairs
from ..formats.text.jsonl import alignment_records
from ..glossary.glossary import Glossary, ReviewFiles, find_entries, glossary_of, read_review
from ..glossary.records import Entry
from ..glossary.selection import Selection
from ..lang.codes import UNKNOWN, same_language
from ..reporting import TermalignError, logger

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")
Step = Callable[[Language, Iterable[AnyPair]], Result]


def _with_states(
    step: Step[Result], nlp: Language, learn: bool, pairs: Iterable[AnyPair]
) -> tuple[Result, list[bytes]]:
    """All shards learn the same, so only the first sends it."""
    result = step(nlp, pairs)
    return result, [stage.to_bytes() for stage in stages_of(nlp) if learn and place()[0] == 0]


def _run(
    step: Step[Result],
    nlp: Language,
    pairs: Iterable[AnyPair],
    client: "Client | None",
    *,
    learn: bool,
) -> list[Result]:
    """A result for each shard. What the workers learn is copied into `nlp`."""
    if client is None:
        return [step(nlp, pairs)]
    from ..cluster.driver import run_on_shards

    for stage in stages_of(nlp):
        if not stage.is_for_segments:
            raise TermalignError(f"{stage.name!r} can't run on a cluster. Leave out the client.")
        stage.read_files(target_maker(nlp).languages)
    results = run_on_shards(client, partial(_with_states, step, nlp, learn), pairs)
    for stage, state in zip(stages_of(nlp), results[0][1], strict=False):
        stage.from_bytes(state)
    return [result for result, _ in results]


def _check_arguments(nlp: Language, pairs: Iterable[AnyPair]) -> None:
    if not isinstance(nlp, Language):
        raise TermalignError(f"Give the pipeline first, not this {type(nlp).__name__}.")
    stages_of(nlp)  # a pipeline without an aligner is the first fault to name
    if isinstance(pairs, str | Path):
        raise TermalignError(f"Give pairs, as in spacy_termalign.read({str(pairs)!r}).")
    if isinstance(pairs, Pairs):
        given, known = (pairs.source_lang, pairs.target_lang), target_maker(nlp).languages
        sides = zip(given, known, strict=True)
        if any({a, b}.isdisjoint((UNKNOWN, "xx")) and not same_language(a, b) for a, b in sides):
            logger.warning(
                f"The pairs are {' to '.join(given)}, and the pipeline is for {' to '.join(known)}."
            )


def train(
    nlp: Language,
    pairs: Iterable[AnyPair],
    *,
    tokenized: bool = False,
    client: "Client | None" = None,
) -> None:
    """Train the pipeline's termalign components on the pairs, and leave the others as they are.

    pairs: Any iterable of (source, target), as strings, Docs or lists of keywords. It is read once.
    tokenized: Split strings on spaces only.
    client: A Dask client, whose workers then share the work. The result is the same.
    """
    _check_arguments(nlp, pairs)
    _run(partial(pipeline.train, tokenized=tokenized), nlp, pairs, client, learn=True)


def _aligned_shard(nlp: Language, pairs: Iterable[AnyPair], **options: bool) -> Corpus:
    return for_sending(pipeline.align(nlp, pairs, **options))


def aligned_corpus(
    nlp: Language,
    pairs: Iterable[AnyPair],
    client: "Client | None",
    *,
    tokenized: bool,
    with_terms: bool,
) -> Corpus:
    learn = is_untrained(nlp)
    step = partial(_aligned_shard, learn=learn, tokenized=tokenized, with_terms=with_terms)
    return join_shards(_run(step, nlp, pairs, client, learn=learn))


def _check_aligns_words(nlp: Language, job: str) -> None:
    for stage in stages_of(nlp):
        if not stage.is_for_segments:
            raise TermalignError(
                f"{job} is for words and terms. With {stage.name!r}, use nlp.pipe."
            )


def align(
    nlp: Language,
    pairs: Iterable[tuple[str, str]],
    *,
    tokenized: bool = False,
    client: "Client | None" = None,
) -> Iterator[dict[str, Any]]:
    """Give each pair's record, as `termalign align -o x.jsonl` writes it.

    An untrained pipeline is first trained on the pairs. The arguments are those of `train`.
    """
    _check_arguments(nlp, pairs)
    _check_aligns_words(nlp, "align")
    pairs = list(pairs)
    for pair in pairs:
        if not isinstance(pair, tuple | list) or not all(isinstance(side, str) for side in pair):
            raise TermalignError(f"align takes pairs of strings, not {pair!r}.")
    corpus = aligned_corpus(nlp, pairs, client, tokenized=tokenized, with_terms=True)
    return alignment_records(pairs, corpus)


def _entries(
    nlp: Language, pairs: Iterable[AnyPair], learn: bool, selection: Selection
) -> list[Entry]:
    corpus = pipeline.align(nlp, pairs, learn=learn, tokenized=False, with_terms=True)
    corpus.evidence = None  # the glossary does not need it, and it is large
    return find_entries(corpus, selection, listed_terms(nlp))


def extract(
    nlp: Language,
    pairs: Iterable[AnyPair],
    *,
    top: int | None = None,
    min_count: int | None = None,
    min_score: float | None = None,
    exclude: Iterable[str] = (),
    review: ReviewFiles = (),
    only: str | None = None,
    keep_phrases: bool = False,
    client: "Client | None" = None,
) -> Glossary:
    """Make the glossary that `termalign extract` makes.

    An untrained pipeline is first trained on the pairs. `pairs` and `client` are as for `train`,
    and the other arguments as for `Glossary.from_docs`.
    """
    _check_arguments(nlp, pairs)
    _check_aligns_words(nlp, "extract")
    languages, learn = target_maker(nlp).languages, is_untrained(nlp)
    if keep_phrases and listed_terms(nlp) is not None:
        raise TermalignError("Listed terms are all kept, so keeping phrases has no effect.")
    earlier = read_review(review, languages)
    selection = Selection(top, min_count, min_score, exclude, earlier, only, keep_phrases)
    step = partial(_entries, learn=learn, selection=replace(selection, exclude=()))
    entries = chain(*_run(step, nlp, pairs, client, learn=learn))
    return glossary_of(list(entries), languages, selection, listed_terms(nlp))
