"""The component that carries labelled spans over to the translation."""

from collections.abc import Sequence

from spacy.tokens import Doc, Span

from ..alignment.conversion import is_aligned, require_alignment, with_translation
from ..alignment.projecting import project
from ..alignment.span_groups import FollowingSpans, current_spans
from ..alignment.storage import required_target, set_target
from ..glossary.records import SideName
from ..reporting import TermalignError
from ..settings import check_choice, check_range
from .base import Component

ENTITIES = "ents"


def _without_overlaps(scored: list[tuple[Span, float]]) -> list[Span]:
    """Entities can't overlap, so of two that do, the surer one stays."""
    kept: list[Span] = []
    for span, _ in sorted(scored, key=lambda item: -item[1]):
        if all(span.end <= other.start or other.end <= span.start for other in kept):
            kept.append(span)
    return sorted(kept, key=lambda span: span.start)


class Projector(Component):
    """Projects a Doc's entities or spans onto `doc._.target`, where they are saved with the Doc.

    Put it after the aligner. It replaces what the other side had under that name, and leaves out
    spans that have no translation. A span group gets their scores in `attrs["scores"]`.

    spans: "ents" for the entities, or the key of a span group.
    to: Likewise, where to write them. None is the same name.
    side: The side that has the spans. With "target", they are projected onto the Doc.
    min_score: Leave out projections that are less sure, from 0 to 1.
    links_required: Whether a Doc without links is an error. A third-party aligner may skip some.
    """

    def __init__(
        self,
        name: str,
        *,
        spans: str,
        to: str | None,
        side: SideName,
        min_score: float,
        links_required: bool = True,
    ) -> None:
        check_choice("side", side, SideName)
        check_range("min_score", min_score, 0, 1)
        super().__init__(name)
        self.spans, self.to, self.side, self.min_score = spans, to or spans, side, min_score
        self._links_required = links_required

    def _given(self, text: Doc) -> Sequence[Span]:
        if self.spans == ENTITIES:
            return text.ents
        if self.spans not in text.spans:
            raise TermalignError(
                f"{self.name!r} projects spans[{self.spans!r}], which the {self.side} lacks. Put "
                "the component that sets them earlier in the pipeline."
            )
        return list(current_spans(text, self.spans))

    def annotate(self, docs: Sequence[Doc]) -> None:
        for doc in with_translation(docs):
            if self._links_required:
                require_alignment(doc, ["words"])
            target = required_target(doc)
            text, other = (doc, target) if self.side == "source" else (target, doc)
            found = project(doc, self._given(text)) if is_aligned(doc, ["words"]) else []
            scored = [(span, x) for span, x, _ in found if span is not None and x >= self.min_score]
            if self.to == ENTITIES:
                if not all(span.label_ for span, _ in scored):
                    raise TermalignError('An entity needs a label. Give "to" a span group\'s key.')
                other.set_ents(_without_overlaps([x for x in scored if len(x[0])]))
            else:
                other.spans[self.to] = FollowingSpans(other, self.to, (span for span, _ in scored))
                other.spans[self.to].attrs["scores"] = [score for _, score in scored]
            set_target(doc, target)
