"""`place_tags`: give each translation the tags of its source."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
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
from ..formats.inline.markup import Markup, UnbalancedError, parse_tree, tags_in_order
from ..formats.pairs import Pairs, RecordPair
from ..formats.text.records import SPANS
from ..reporting import counted, listing, logger, progress
from . import running

if TYPE_CHECKING:
    from distributed import Client


class Fate(Enum):
    """What became of a pair. A value follows "N pairs with" in a message."""

    PLACED = "tags placed"
    NO_TAGS = "no tags in the source"
    HAS_THEM = "their tags already"
    UNTRANSLATED = "no translation"
    OTHER_TAGS = "other tags in the target than in the source"
    UNBALANCED = "unbalanced tags in the source"


class Tagged(NamedTuple):
    """A pair's target as it is to be written.

    score: For tags that were placed, the probability that all are exactly right.
    culprit: For unbalanced tags, the one that lacks a partner.
    """

    target: str
    fate: Fate
    score: float | None = None
    culprit: str = ""


class _Examined(NamedTuple):
    """plain: What the aligner sees. result: None if the target is to get tags."""

    plain: tuple[str, str]
    result: Tagged | None


def _examine(pair: tuple[str, str], is_xliff: bool) -> _Examined:
    source, target = (Markup(text, is_xliff) for text in pair)
    texts = source.plain, target.plain
    own, theirs = (sorted(tag.text for tag in side.tags) for side in (source, target))
    if not own or own == theirs:
        return _Examined(texts, Tagged(target.raw, Fate.HAS_THEM if own else Fate.NO_TAGS))
    try:
        texts = parse_tree(source)[0], target.plain
    except UnbalancedError as error:
        return _Examined(texts, Tagged(target.raw, Fate.UNBALANCED, culprit=str(error)))
    if theirs:
        return _Examined(texts, Tagged(target.raw, Fate.OTHER_TAGS))
    is_untranslated = source.plain.strip() and not target.plain.strip()
    return _Examined(texts, Tagged(target.raw, Fate.UNTRANSLATED) if is_untranslated else None)


def _place(is_xliff: bool, corpus: Corpus, pairs: list[tuple[str, str] | None]) -> list[Tagged]:
    """pairs: Those of the partition with their tags, or None where there is nothing to do."""
    results = []
    for n, pair in enumerate(pairs):
        if pair:
            source, target = (Markup(text, is_xliff) for text in pair)
            text, root = parse_tree(source)
            score = project_tree(LinkedPair.of(corpus, n, (text, target.plain)), root)
            results.append(Tagged(target.with_tags(tags_in_order(root)), Fate.PLACED, score))
    return results


def for_projection(texts: tuple[str, str]) -> RecordPair:
    """A pair for which the aligner keeps its posteriors."""
    pair = RecordPair(*texts)
    pair.fields = {SPANS: []}
    return pair


def tagged_targets(
    nlp: Language,
    pairs: Sequence[tuple[str, str]],
    client: "Client | None",
    *,
    is_xliff: bool = False,
) -> Sequence[Tagged]:
    """Place each source's tags in its target, and return the outcome for every pair.

    is_xliff: Whether the texts are the content of XLIFF's elements.
    """
    running.check_aligns_words(nlp, "tags")
    examined = SpooledList(_examine(pair, is_xliff) for pair in pairs)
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
            with_tags = corpus.cut_alike(pair for _, pair in chosen)
            placed = chain.from_iterable(
                corpus.partitions.map(partial(_place, is_xliff), with_tags)
            )
    return SpooledList(x.result or next(placed) for x in examined)


def warn_of_faults(results: Iterable[Tagged], places: Iterable[str], prefix: str = "") -> None:
    """Log a warning that names the pairs whose tags are unbalanced or differ between the sides.

    places: Where each pair stands in the input.
    """
    named = defaultdict[Fate, list[str]](list)
    for result, place in zip(results, places, strict=True):
        if result.fate in (Fate.UNBALANCED, Fate.OTHER_TAGS):
            named[result.fate].append(f"{place} {result.culprit[:40]}".rstrip())
    for fate, own in named.items():
        copied = f"Copied {counted(len(own), 'pair')} with {fate.value}"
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
        results = tagged_targets(nlp, SpooledList(map(running.of_strings, pairs)), client)
    if isinstance(pairs, Pairs) and all(result.fate is Fate.NO_TAGS for result in results):
        logger.warning(
            "No source has a tag, since `read` removes them. Give the strings as the file has "
            "them, or use the command 'termalign tags'."
        )
    warn_of_faults(results, (f"pair {n + 1}" for n in range(len(results))))
    return [result.target for result in results]
