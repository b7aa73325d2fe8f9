"""`place_tags`: give each translation the tags of its source."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from enum import Enum
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from spacy.language import Language

from ..aligners.projection.nesting import project_tree
from ..aligners.projection.pair import LinkedPair
from ..components.pipeline import forgetting, is_untrained
from ..corpus.corpus import Corpus
from ..execution.spool import SpooledList
from ..formats.inline.insertion import breaks_fixed_order, with_tags
from ..formats.inline.markup import Markup, Syntax, UnbalancedError, parse_tree
from ..formats.pairs import LOCKED, Pair, Pairs, RecordPair
from ..formats.tagged import TaggedInput
from ..formats.text.records import SPANS
from ..reporting import counted, listing, logger, progress
from . import running

if TYPE_CHECKING:
    from distributed import Client

# A placement with a lower score needs review.
REVIEW_THRESHOLD = 0.9


class TagStatus(Enum):
    """What became of a pair. A value follows "N pairs with" in a message."""

    PLACED = "tags placed"
    NO_TAGS = "no tags in the source"
    ALREADY_TAGGED = "their tags already"
    UNTRANSLATED = "no translation"
    LOCKED = "a locked target"
    OTHER_TAGS = "other tags in the target than in the source"
    UNBALANCED = "unbalanced tags in the source"
    FIXED_ORDER = "codes that must not be reordered"
    OVERLAP = "a tracked change or an annotation in the way"
    UNWRITABLE = "a cell that can't take the tags"

    @property
    def is_problem(self) -> bool:
        """Whether the user has to place the tags."""
        return self.name in ("OTHER_TAGS", "UNBALANCED", "FIXED_ORDER", "OVERLAP", "UNWRITABLE")


class Tagged(NamedTuple):
    """A pair's target as it is to be written.

    score: For tags that were placed, the probability that all are exactly right.
    detail: For unbalanced tags, the one that lacks a partner. For a cell, why it is unwritable.
    """

    target: str
    status: TagStatus
    score: float | None = None
    detail: str = ""

    @property
    def needs_review(self) -> bool:
        return self.score is not None and self.score < REVIEW_THRESHOLD


class _Examined(NamedTuple):
    """plain: What the aligner sees. result: None if the target is to get tags."""

    plain: tuple[str, str]
    result: Tagged | None


def _examine(pair: tuple[str, str], syntax: Syntax, *, is_locked: bool) -> _Examined:
    source, target = (Markup(text, syntax) for text in pair)
    texts = source.plain, target.plain
    own, theirs = (sorted(tag.text for tag in side.tags) for side in (source, target))
    if not own or own == theirs:
        return _Examined(
            texts, Tagged(target.raw, TagStatus.ALREADY_TAGGED if own else TagStatus.NO_TAGS)
        )
    if is_locked:
        return _Examined(texts, Tagged(target.raw, TagStatus.LOCKED))
    try:
        texts = parse_tree(source)[0], target.plain
    except UnbalancedError as error:
        return _Examined(texts, Tagged(target.raw, TagStatus.UNBALANCED, detail=str(error)))
    if theirs or target.has_deleted_tags:
        return _Examined(texts, Tagged(target.raw, TagStatus.OTHER_TAGS))
    is_empty_element = syntax is not Syntax.HTML and not target.raw
    is_untranslated = is_empty_element or (source.plain.strip() and not target.plain.strip())
    return _Examined(texts, Tagged(target.raw, TagStatus.UNTRANSLATED) if is_untranslated else None)


def _place(syntax: Syntax, corpus: Corpus, pairs: list[tuple[str, str] | None]) -> list[Tagged]:
    """pairs: Those of the partition with their tags, or None where there is nothing to do."""
    results = []
    for n, pair in enumerate(pairs):
        if pair:
            source, target = (Markup(text, syntax) for text in pair)
            text, root = parse_tree(source)
            score = project_tree(LinkedPair.of(corpus, n, (text, target.plain)), root)
            if breaks_fixed_order(source, root):
                results.append(Tagged(target.raw, TagStatus.FIXED_ORDER))
            elif (new := with_tags(target, root)) is None:
                results.append(Tagged(target.raw, TagStatus.OVERLAP))
            else:
                results.append(Tagged(new, TagStatus.PLACED, score))
    return results


def for_projection(texts: tuple[str, str]) -> RecordPair:
    """A pair for which the aligner keeps its posteriors."""
    pair = RecordPair(*texts)
    pair.fields = {SPANS: []}
    return pair


def _tagged_targets(
    nlp: Language,
    pairs: Sequence[tuple[str, str]],
    client: "Client | None",
    *,
    syntax: Syntax = Syntax.HTML,
    locked: Container[int] = (),
) -> Sequence[Tagged]:
    """Place each source's tags in its target, and return the outcome for every pair.

    locked: The indices of the pairs that must not change.
    """
    running.check_aligns_words(nlp, "tags")
    examined = SpooledList(
        _examine(pair, syntax, is_locked=n in locked) for n, pair in enumerate(pairs)
    )
    placed: Iterator[Tagged] = iter(())
    if any(x.result is None for x in examined):
        # Without a model, every pair is needed to learn from.
        needs_all = is_untrained(nlp)
        chosen = SpooledList(
            (x.plain, None if x.result else tuple(pair))
            for x, pair in zip(examined, pairs, strict=True)
            if needs_all or not x.result
        )
        plain = SpooledList(for_projection(texts) for texts, _ in chosen)
        corpus = running.aligned_corpus(nlp, plain, client, with_terms=False)
        with progress("Placing tags", 1):
            raw = corpus.cut_alike(pair for _, pair in chosen)
            placed = chain.from_iterable(corpus.map(partial(_place, syntax), raw))
    return SpooledList(x.result or next(placed) for x in examined)


def tag_input(nlp: Language, given: TaggedInput, client: "Client | None") -> Sequence[Tagged]:
    """Place the tags of a file's segments, and return the outcome for each."""
    pairs = Pairs(*given.languages, [Pair(x.source, x.target) for x in given.segments])
    locked = {n for n, segment in enumerate(given.segments) if segment.skip == LOCKED}
    results = _tagged_targets(nlp, pairs, client, syntax=given.syntax, locked=locked)
    problems = given.write_problems(result.target for result in results)
    return SpooledList(
        Tagged(pair.target, TagStatus.UNWRITABLE, detail=f"({problem})") if problem else result
        for pair, result, problem in zip(pairs, results, problems, strict=True)
    )


def warn_of_problems(results: Iterable[Tagged], places: Iterable[str], prefix: str = "") -> None:
    """Log a warning that names the pairs whose tags could not be placed.

    places: Where each pair stands in the input.
    """
    named = defaultdict[TagStatus, list[str]](list)
    for result, place in zip(results, places, strict=True):
        if result.status.is_problem:
            named[result.status].append(f"{place} {result.detail[:80]}".rstrip())
    for status, own in named.items():
        copied = f"Copied {counted(len(own), 'pair')} with {status.value}"
        logger.warning(f"{prefix}{copied}: {listing(own, 20)}.")


def place_tags(
    nlp: Language, pairs: Iterable[tuple[str, str]], *, client: "Client | None" = None
) -> list[str]:
    """Give each pair's target with the HTML or XML tags of its source.

    Each tag comes once and well nested, and the text is unchanged. A target stays as it is if it is
    empty or has tags, or if the source's are unbalanced, which a warning says.

    An untrained pipeline learns from the pairs, and is untrained again afterwards. The arguments
    are those of `train`.
    """
    running.check_arguments(nlp, pairs)
    with forgetting(nlp):
        results = _tagged_targets(nlp, SpooledList(map(running.of_strings, pairs)), client)
    if isinstance(pairs, Pairs) and all(result.status is TagStatus.NO_TAGS for result in results):
        logger.warning(
            "No source has a tag, since `read` removes them. Give the strings as the file has "
            "them, or use the command 'termalign tags'."
        )
    warn_of_problems(results, (f"pair {n + 1}" for n in range(len(results))))
    return [result.target for result in results]
