"""`concordance`: find a phrase on either side, align the pairs, and group its translations."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from spacy.language import Language

from ..checking.phrases import PhraseFinder, find_phrases, pool_wordings, without_small_edges
from ..checking.words import Words, overlap
from ..components.pipeline import is_untrained
from ..corpus.partitions import cut
from ..execution.local import LocalExecutor
from ..execution.spool import SpooledList
from ..formats.inline.tidying import in_original
from ..formats.pairs import LocatedPair, MarkedPair, Offsets, Pair, Pairs
from ..glossary.concordance import Concordance, PhraseUse
from ..glossary.records import OTHER_SIDE, SIDES, SideName
from ..reporting import TermalignError, counted, logger, progress
from . import running
from .outputs import AlignedText

if TYPE_CHECKING:
    from distributed import Client

_LEAST_SCORE = 0.15  # for a link to be quoted as a translation
Places = list[list[Offsets]]  # in each pair


def _places(phrase: str, pairs: Pairs, side: SideName) -> Places:
    k = SIDES.index(side)
    finder = PhraseFinder(phrase, (pairs.source_lang, pairs.target_lang)[k])
    with progress(f"Searching the {side}", 1):
        parts = LocalExecutor().partition(cut((pair[k] for pair in pairs), len))
        return list(chain.from_iterable(parts.map(partial(find_phrases, finder))))


def _side_and_places(phrase: str, pairs: Pairs, side: SideName | None) -> tuple[SideName, Places]:
    """Choose the side to search, since a loanword stands on both, and return the matches."""
    places = {name: _places(phrase, pairs, name) for name in ([side] if side else SIDES)}
    counts = {name: sum(map(len, own)) for name, own in places.items()}

    def n_literal(name: SideName) -> int:
        texts = (getattr(pair, name) for pair in pairs)
        found = (
            x[slice(*span)] for x, own in zip(texts, places[name], strict=True) for span in own
        )
        return sum(text.casefold() == phrase.casefold() for text in found)

    side = max(counts, key=lambda name: (n_literal(name) > 0, counts[name]))
    if n_others := counts.get(other := OTHER_SIDE[side]):
        logger.info(
            f"The {other} has {counted(n_others, 'use')} too. For those, add --side {other}."
        )
    return side, places[side]


def _marked(pair: Pair, side: SideName, spans: list[Offsets]) -> MarkedPair:
    marked = MarkedPair(*pair)
    marked.terms, marked.target_terms = (spans, []) if side == "source" else ([], spans)
    return marked


def _translation(
    record: dict[str, Any], side: SideName, span: Offsets
) -> tuple[Offsets | None, float]:
    """Return the span that translates a phrase, with linked neighbours added, and its score.

    The decoder's span may lack some where one word translates several, as a compound does.
    """
    other, k = OTHER_SIDE[side], SIDES.index(side)
    link = next((term for term in record["terms"] if term[side] == span and term[other]), None)
    if link is None or link["score"] < _LEAST_SCORE:
        return None, 0.0
    own, tokens, (start, end) = record[f"{side}_tokens"], record[f"{other}_tokens"], link[other]
    linked = {x[1 - k] for x in record["words"] if overlap(own[x[k]], span)}
    elsewhere = {x[1 - k] for x in record["words"] if not overlap(own[x[k]], span)}
    first, *_, last = [n for n, token in enumerate(tokens) if overlap(token, (start, end))] * 2
    while first - 1 in linked - elsewhere:
        start = tokens[first := first - 1][0]
    while last + 1 in linked - elsewhere:
        end = tokens[last := last + 1][1]
    return (start, end), link["score"]


def _use(
    pair: LocatedPair, record: dict[str, Any], side: SideName, span: Offsets, lang: str
) -> PhraseUse:
    """lang: That of the other side."""
    (used, score), text = _translation(record, side, span), getattr(pair, OTHER_SIDE[side])
    used = used and without_small_edges(text, used, lang)
    spans = {side: span, OTHER_SIDE[side]: used}
    source_span, target_span = (
        (own := spans[name]) and in_original(own, getattr(pair, name), getattr(pair.origin, name))
        for name in SIDES
    )
    return PhraseUse(
        pair.origin, source_span, target_span, text[slice(*used)] if used else "", score
    )


def _by_translation(uses: Sequence[PhraseUse], lang: str) -> dict[str, list[PhraseUse]]:
    names = pool_wordings(Counter(use.used for use in uses if use.used), lang)
    groups: dict[str, list[PhraseUse]] = {}
    for use in uses:
        groups.setdefault(names.get(use.used, ""), []).append(use)
    return dict(sorted(groups.items(), key=lambda x: (not x[0], -len(x[1]), x[0])))


def look_up(
    nlp: Language, phrase: str, pairs: Pairs, side: SideName | None, client: "Client | None"
) -> Concordance:
    """Find every use of a phrase, and return the uses grouped by their translation.

    pairs: Pairs that were read with `located=True`.
    side: Where to look. None picks the side that has the phrase as written, or more often.
    """
    running.check_aligns_words(nlp, "concordance")
    languages = pairs.source_lang, pairs.target_lang
    if not Words.of(phrase, languages[0]).forms:
        raise TermalignError(f"Give a word or a phrase to look up, not {phrase!r}.")
    side, places = _side_and_places(phrase, pairs, side)
    if not any(places):
        return Concordance(phrase, side, languages, {})
    # Without a model, every pair is needed to learn from.
    needs_all = is_untrained(nlp)
    chosen = SpooledList(x for x in zip(pairs, places, strict=True) if needs_all or x[1])
    marked = Pairs(*languages, SpooledList(_marked(pair, side, spans) for pair, spans in chosen))
    corpus = running.aligned_corpus(nlp, marked, client, are_terms_marked=True)
    lang, uses = languages[side == "source"], list[PhraseUse]()
    for (pair, spans), record in zip(chosen, AlignedText(marked, corpus).records(), strict=True):
        assert isinstance(pair, LocatedPair)
        uses += (_use(pair, record, side, span, lang) for span in spans)
    return Concordance(phrase, side, languages, _by_translation(uses, lang))
