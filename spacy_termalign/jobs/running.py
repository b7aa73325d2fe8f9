"""`train`, `align` and `extract`: analyse the pairs, then let each stage learn and annotate."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast

from spacy.language import Language

from ..components.aligner import Aligner
from ..components.base import Component, Learner, Stage
from ..components.features.component import Features
from ..components.keywords import KeywordAligner
from ..components.lexicon_tagger import LexiconTagger
from ..components.own_aligners import train_own_aligner, trainable_aligners
from ..components.pipeline import (
    AnyPair,
    check_order,
    check_pair,
    is_untrained,
    listed_terms,
    pair_docs,
    stages_of,
)
from ..components.saving import save_without_paths
from ..components.target import target_maker
from ..components.terms import TermFinder
from ..corpus.partitions import PartitionedCorpus
from ..execution.connection import executor_for
from ..execution.local import LocalExecutor
from ..execution.spool import SpooledList
from ..formats.pairs import Pairs
from ..glossary.selection import Selection
from ..lang.codes import UNKNOWN, same_language
from ..reporting import TermalignError, counted, logger
from . import analysis
from .glossary import Glossary, ReviewFiles, build_glossary, keyword_glossary, read_review
from .outputs import AlignedText
from .stages import run_stages

if TYPE_CHECKING:
    from distributed import Client

# A text is small if it has both fewer pairs and fewer tokens. One pair may be a whole document.
_FEW_PAIRS, _FEW_TOKENS = 100, 1000


def note_small_input(stages: Sequence[Stage], corpus: PartitionedCorpus) -> None:
    has_encoder = any(isinstance(x, Features) and "encoder" in x.features for x in stages)
    is_small = corpus.n_pairs < _FEW_PAIRS and 0 < corpus.vocabularies[0].counts.sum() < _FEW_TOKENS
    if is_small and not has_encoder and any(isinstance(stage, Aligner) for stage in stages):
        logger.warning(
            f"With only {counted(corpus.n_pairs, 'pair')} to learn from, many links are guesses. "
            "Add --encoder, or use a --model that was trained on more text."
        )


def _warn_of_idle_threshold(nlp: Language) -> None:
    for name, component in nlp.pipeline:
        defaults = nlp.get_pipe_meta(name).default_config or {}
        if isinstance(component, Aligner) and nlp.get_pipe_config(name).get(
            "threshold"
        ) != defaults.get("threshold"):
            logger.warning(
                f"{name.removeprefix('termalign_')}.threshold picks word links, and does not limit "
                "a glossary. For that, use --min-score."
            )


def check_arguments(nlp: Language, pairs: Iterable[AnyPair]) -> None:
    if not isinstance(nlp, Language):
        raise TermalignError(f"Give the pipeline first, not this {type(nlp).__name__}.")
    stages_of(nlp)  # a pipeline without an aligner is the first fault to name
    check_order(nlp)
    if isinstance(pairs, str | Path):
        raise TermalignError(f"Give pairs, as in spacy_termalign.read({str(pairs)!r}).")
    if isinstance(pairs, Pairs):
        given, known = (pairs.source_lang, pairs.target_lang), target_maker(nlp).languages
        sides = zip(given, known, strict=True)
        if any({a, b}.isdisjoint((UNKNOWN, "xx")) and not same_language(a, b) for a, b in sides):
            logger.warning(
                f"The pairs are {' to '.join(given)}, and the pipeline is for {' to '.join(known)}."
            )


def _check_resuming(nlp: Language, resume: bool) -> None:
    unable = [x.name for x in stages_of(nlp) if not x.can_resume] + list(trainable_aligners(nlp))
    has_learnt = any(isinstance(stage, Aligner) and stage.is_trained for stage in stages_of(nlp))
    if resume and unable:
        raise TermalignError(f"{unable[0]!r} can't go on learning. Train it on all of the text.")
    if resume and not has_learnt:
        raise TermalignError("The pipeline has learnt nothing to add to. Leave out resume=True.")
    if has_learnt and not (resume or unable):
        logger.warning("This replaces what the pipeline has learnt. resume=True would add to it.")


def _training_runs(nlp: Language) -> list[list[Stage]]:
    """Split the stages where a third-party component before the aligner may change the tokens."""
    runs: list[list[Stage]] = [[]]
    is_aligned = False
    for _, component in nlp.pipeline:
        if isinstance(component, Stage):
            runs[-1].append(component)
            is_aligned = is_aligned or isinstance(component, Learner)
        elif not (isinstance(component, Component) or is_aligned):
            runs.append([])
    return list(filter(None, runs))


def train(
    nlp: Language,
    pairs: Iterable[AnyPair],
    *,
    tokenized: bool = False,
    resume: bool = False,
    client: "Client | None" = None,
) -> None:
    """Train the pipeline's termalign components and its aligner, and leave the others as they are.

    pairs: Any iterable of (source, target), as for `pair_docs`. It is read once.
    tokenized: Split strings on spaces only.
    resume: Add to what the pipeline has learnt, which is otherwise replaced. It needs the HMM.
    client: A Dask client, whose workers then share the work. The result is the same.
    """
    check_arguments(nlp, pairs)
    stages = stages_of(nlp)
    for stage in stages:
        if stage.needs_whole_text and client is not None:
            raise TermalignError(f"{stage.name!r} can't run on a cluster. Leave out the client.")
    _check_resuming(nlp, resume)
    save_without_paths(nlp)  # components that are sourced from another pipeline pass no factory
    own_aligners, runs = trainable_aligners(nlp), _training_runs(nlp)
    if own_aligners or len(runs) > 1:
        pairs = pairs if isinstance(pairs, Sequence) else list(pairs)
    corpus = analysis.analyse(nlp, pairs, executor_for(client), tokenized=tokenized)
    if not resume:
        note_small_input(stages, corpus)
    needs_terms = any(stage.learns_from_terms for stage in stages)
    learn: Literal["fit", "resume"] = "resume" if resume else "fit"
    for run in runs:
        if run is not runs[0]:
            corpus = analysis.pipe(
                nlp, pairs, executor_for(client), tokenized=tokenized, before=run[0].name
            )
        unused = [x for x in run if x is run[-1] or (isinstance(x, TermFinder) and not needs_terms)]
        run_stages(run, corpus, learn=learn, not_applied=unused)
    for name in own_aligners:
        train_own_aligner(nlp, name, partial(pair_docs, nlp, pairs, tokenized=tokenized))


def aligned_corpus(
    nlp: Language,
    pairs: Iterable[AnyPair],
    client: "Client | None" = None,
    *,
    tokenized: bool = False,
    with_terms: bool = True,
    are_terms_marked: bool = False,
) -> PartitionedCorpus:
    """Align the pairs as `nlp.pipe` would, after training on them if the pipeline is untrained.

    with_terms: Whether terms are wanted, and not just word links.
    are_terms_marked: Whether the pairs bring their own terms, so that none are sought.
    """
    stages, learn = stages_of(nlp), is_untrained(nlp)
    if [component for _, component in nlp.pipeline[-len(stages) :]] != stages:
        # Somebody else's component stands among ours, and it needs Docs.
        if learn:
            pairs = pairs if isinstance(pairs, Sequence) else list(pairs)
            train(nlp, pairs, tokenized=tokenized, client=client)
        return analysis.pipe(nlp, pairs, executor_for(client), tokenized=tokenized)
    for stage in stages if with_terms else ():
        stage.expect_terms()
    needs_tags = with_terms or any(stage.needs_docs for stage in stages)
    if needs_tags or not tokenized:
        corpus = analysis.analyse(nlp, pairs, executor_for(client), tokenized=tokenized)
    else:
        corpus = analysis.split(nlp, pairs, executor_for(client))
    if learn:
        note_small_input(stages, corpus)
    is_needed = {TermFinder: with_terms and not are_terms_marked, LexiconTagger: needs_tags}
    needed = [stage for stage in stages if is_needed.get(type(stage), True)]
    return run_stages(needed, corpus, learn="fit" if learn else None)


def aligned_text(
    nlp: Language,
    pairs: Sequence[tuple[str, str]],
    client: "Client | None" = None,
    *,
    tokenized: bool = False,
    with_terms: bool = True,
) -> AlignedText:
    """Align the pairs and fetch the result, so that it can be written once the client is closed."""
    check_aligns_words(nlp, "align")
    corpus = aligned_corpus(nlp, pairs, client, tokenized=tokenized, with_terms=with_terms)
    if client is not None:
        corpus = corpus.moved_to(LocalExecutor())
    return AlignedText(pairs, corpus)


def of_strings(pair: Any) -> tuple[str, str]:
    """Return the pair unchanged, or raise `TermalignError` unless its sides are strings."""
    if not isinstance(pair, tuple | list) or not all(isinstance(side, str) for side in pair):
        raise TermalignError(f"This takes pairs of strings, not {pair!r}.")
    return cast(tuple[str, str], pair)


def _joined(pair: Any) -> Any:
    """Lists of tokens as strings. A space inside a token becomes a no-break space."""
    if not isinstance(pair, tuple | list) or not any(isinstance(side, list) for side in pair):
        return pair
    check_pair(cast(AnyPair, pair))
    return tuple(
        " ".join(token.replace(" ", "\u00a0") for token in x) if isinstance(x, list) else x
        for x in pair
    )


def check_aligns_words(nlp: Language, job: str) -> None:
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
    check_arguments(nlp, pairs)
    given = map(_joined, pairs) if tokenized else pairs
    kept = pairs if isinstance(pairs, Pairs) else SpooledList(map(of_strings, given))
    return aligned_text(nlp, kept, client, tokenized=tokenized).records()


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
    pos: str | Sequence[str] | None = None,
    past_the_cut: bool = True,
    client: "Client | None" = None,
) -> Glossary:
    """Make the glossary that `termalign extract` makes, or `termalign keywords` of keyword lists.

    An untrained pipeline is first trained on the pairs. `pairs` and `client` are as for `train`,
    and the other arguments as for `Glossary.from_docs`.

    past_the_cut: False saves translating the unlikely terms, which only a review page would show.
    """
    check_arguments(nlp, pairs)
    languages, listed = target_maker(nlp).languages, listed_terms(nlp)
    if keep_phrases and listed is not None:
        raise TermalignError("Listed terms are all kept, so keeping phrases has no effect.")
    earlier = read_review(review, languages)
    selection = Selection(
        top, min_count, min_score, exclude, earlier, only, keep_phrases, pos, past_the_cut
    )
    if isinstance(stages_of(nlp)[-1], KeywordAligner):
        pairs = list(pairs)
        if is_untrained(nlp):
            train(nlp, pairs, client=client)
        return keyword_glossary(nlp.pipe(pair_docs(nlp, pairs)), languages, selection)
    check_aligns_words(nlp, "extract")
    if is_untrained(nlp):
        _warn_of_idle_threshold(nlp)
    corpus = aligned_corpus(nlp, pairs, client)
    return build_glossary(corpus, selection, listed=listed)
