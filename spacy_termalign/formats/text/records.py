"""The record of an aligned pair, with the fields and labelled spans that the pair came with."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...aligners.projection.nesting import project_span
from ...aligners.projection.pair import LinkedPair
from ...corpus.corpus import Corpus
from ...numeric.arrays import Records
from ...reporting import TermalignError
from ..pairs import MarkedPair, Offsets, OversizedPair

SPANS = "spans"
# These describe the source's own span, so they don't hold for its projection.
_OF_THE_SOURCE = "text", "token_start", "token_end"

Tokens = list[list[Offsets]]  # of either side


def fields_of(pair: object) -> Mapping[str, Any]:
    """Return the fields of the JSON record that a pair was read from, or {} if it kept none."""
    return getattr(pair, "fields", {})


def _as_dict(span: Any) -> Mapping[str, Any]:
    names = "start", "end", "label"
    return dict(zip(names, span, strict=False)) if isinstance(span, list) else span


def labelled_spans(pair: tuple[str, str]) -> list[Mapping[str, Any]]:
    """Return the source spans under "spans" in a pair's record, as dicts with checked offsets.

    The record may have them as Prodigy writes them, or as [start, end, label].
    """
    given = fields_of(pair).get(SPANS) or []
    spans = list(map(_as_dict, given if isinstance(given, list) else [None]))
    for span in spans:
        match span:
            case {"start": int(start), "end": int(end)} if 0 <= start <= end <= len(pair[0]):
                continue
        raise TermalignError(
            f'"spans" must list a start and an end in the source, and has {span or given} '
            f"for {pair[0][:60]!r}."
        )
    return spans


def term_labels(pair: tuple[str, str]) -> list[Any]:
    """Return the label, or None, of each term under "terms" in a pair's record."""
    return [_as_dict(term).get("label") for term in fields_of(pair).get("terms") or ()]


def _cover(tokens: list[Offsets], start: int, end: int) -> Offsets | None:
    return (tokens[start][0], tokens[end - 1][1]) if start < end else None


def _beads(members: Records, tokens: list[list[Offsets]]) -> list[dict[str, Any]]:
    beads: dict[int, dict[str, Any]] = {}
    for number, side, start, end, score in members.tolist():
        bead = beads.setdefault(number, {"source": [], "target": [], "score": round(score, 3)})
        bead["target" if side else "source"].append(_cover(tokens[side], start, end))
    return [beads[number] for number in sorted(beads)]


def _terms(
    corpus: Corpus, n: int, pair: tuple[str, str], tokens: Tokens
) -> Iterator[dict[str, Any]]:
    labels = iter(term_labels(pair))
    for k, side in enumerate(corpus.sides):
        if side.terms is None or side.translations is None:
            continue
        spans = [_cover(tokens[k], *span) for span in side.terms.of(n).tolist()]
        if isinstance(pair, MarkedPair):
            spans = list((pair.target_terms or ()) if k else pair.terms)
        for span, found in zip(spans, side.translations.of(n).tolist(), strict=False):
            start, end, score, exact, lead, trail = found
            if other := _cover(tokens[1 - k], start, end):
                other = other[0] + lead, other[1] - trail
            source, target = (other, span) if k else (span, other)
            term = {"source": source, "target": target, "score": round(score, 3), "exact": exact}
            if source:
                yield term if (label := next(labels, None)) is None else {**term, "label": label}


def _target_spans(corpus: Corpus, n: int, pair: tuple[str, str]) -> Iterator[dict[str, Any] | None]:
    """The projection of each of the pair's labelled spans."""
    if spans := labelled_spans(pair):
        linked = LinkedPair.of(corpus, n, pair)
    for span in spans:
        found, score = project_span(linked, span["start"], span["end"])
        kept = {name: x for name, x in span.items() if name not in _OF_THE_SOURCE}
        yield found and {**kept, "start": found[0], "end": found[1], "score": round(score, 3)}


def rounded_scores(corpus: Corpus) -> list[float | None]:
    """Return each pair's score as records have it, or None if the aligner gives no scores."""
    if corpus.pair_scores is None:
        return [None] * len(corpus)
    return [round(score, 4) for score in corpus.pair_scores.tolist()]


def alignment_records(
    pairs: Iterable[tuple[str, str]], corpus: Corpus, min_score: float = 0
) -> Iterator[dict[str, Any]]:
    """Yield the record that `align` writes for each pair, unless it scores below `min_score`.

    pairs: The texts that `corpus` was made from, in the same order.
    """
    assert corpus.links is not None
    for n, (pair, score) in enumerate(zip(pairs, rounded_scores(corpus), strict=True)):
        if score is not None and score < min_score:
            continue
        tokens = [side.token_spans(n, text) for side, text in zip(corpus.sides, pair, strict=True)]
        record: dict[str, Any] = {
            "source": pair[0],
            "target": pair[1],
            **({} if score is None else {"score": score}),
            "source_tokens": tokens[0],
            "target_tokens": tokens[1],
            "words": [(i, j, round(x, 3)) for i, j, x in corpus.links.of(n).tolist()],
            "terms": list(_terms(corpus, n, pair, tokens)),
        }
        if "clauses" in corpus.beads:
            record["clauses"] = _beads(corpus.beads["clauses"].of(n), tokens)
        if SPANS in (fields := fields_of(pair)) and isinstance(pair, OversizedPair):
            record["target_spans"] = [None] * len(labelled_spans(pair))
        elif SPANS in fields:
            record["target_spans"] = list(_target_spans(corpus, n, pair))
        if "score" in fields and "score" in record and "words" not in fields:
            # The user's own, and not that of an earlier run.
            record["input_score"] = fields["score"]
        yield record | {name: x for name, x in fields.items() if name not in record}
