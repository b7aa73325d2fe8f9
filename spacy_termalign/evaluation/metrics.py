"""The measures, on plain values. Each is a share from 0 to 1, or None where nothing was counted."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from statistics import mean
from typing import Any, NamedTuple

Offsets = tuple[int, int]
Scores = dict[str, float | None]


class WordLinks(NamedTuple):
    """The predicted word links of one pair, and the reference's sure and possible ones."""

    found: Set[Hashable]
    sure: Set[Hashable]
    possible: Set[Hashable]  # besides the sure ones


class TermComparison(NamedTuple):
    """The predicted and the reference terms of one pair, each with its translation's offsets."""

    found: Mapping[Any, Offsets | None]
    reference: Mapping[Any, Offsets | None]
    tokens: Sequence[Offsets]  # of the target

    def words(self, span: Offsets | None) -> set[Offsets]:
        """Return the target tokens that overlap a span."""
        return {
            token for token in self.tokens if span and span[0] < token[1] and token[0] < span[1]
        }


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _with_f(prefix: str, precision: float | None, recall: float | None) -> Scores:
    f = None
    if precision is not None or recall is not None:
        f = 2 * precision * recall / (precision + recall) if precision and recall else 0.0
    return {f"{prefix}_p": precision, f"{prefix}_r": recall, f"{prefix}_f": f}


def score_words(pairs: Iterable[WordLinks]) -> Scores:
    """Return precision, recall, F-score and alignment error rate (Och and Ney, 2003).

    Precision is measured against the possible links, and recall against the sure ones.
    """
    n_found = n_sure = in_sure = in_possible = 0
    for found, sure, possible in pairs:
        n_found, n_sure = n_found + len(found), n_sure + len(sure)
        in_sure += len(found & sure)
        in_possible += len(found & (sure | possible))
    total = n_found + n_sure
    scores = _with_f("words", _share(in_possible, n_found), _share(in_sure, n_sure))
    return {**scores, "words_aer": _share(total - in_sure - in_possible, total)}


def score_terms(pairs: Iterable[TermComparison]) -> Scores:
    """Return the share of exact matches, and word-level scores (Barbaiani et al., section 4).

    Only the reference's terms are judged. Precision and recall are means over the pairs in which
    they are defined.
    """
    exact: list[bool] = []
    precisions, recalls = [], []
    for pair in pairs:
        compared = [(pair.found.get(term), wanted) for term, wanted in pair.reference.items()]
        exact += [given == wanted for given, wanted in compared]
        spans = [(pair.words(given), pair.words(wanted)) for given, wanted in compared]
        right = sum(len(given & wanted) for given, wanted in spans)
        precisions.append(_share(right, sum(len(given) for given, _ in spans)))
        recalls.append(_share(right, sum(len(wanted) for _, wanted in spans)))
    defined = ([share for share in shares if share is not None] for shares in (precisions, recalls))
    precision, recall = (mean(shares) if shares else None for shares in defined)
    return {"terms_exact": _share(sum(exact), len(exact)), **_with_f("terms", precision, recall)}


class RankScore(NamedTuple):
    """The counts behind a glossary's precision over its first `rank` entries."""

    rank: int
    judged: int  # entries down to this rank whose term the reference knows
    right: int

    @property
    def precision(self) -> float | None:
        """The share of the judged entries that are right, or None if none was judged."""
        return _share(self.right, self.judged)


def score_glossary(
    entries: Sequence[tuple[str, str]], reference: Mapping[str, Set[str]], ranks: Iterable[int]
) -> list[RankScore]:
    """Return the precision at each rank.

    reference: The right translations of each term, all in lower case.
    """
    verdicts = [
        target.lower() in reference[source.lower()] if source.lower() in reference else None
        for source, target in entries
    ]
    return [
        RankScore(rank, rank - verdicts[:rank].count(None), verdicts[:rank].count(True))
        for rank in sorted({min(rank, len(entries)) for rank in ranks})
    ]
