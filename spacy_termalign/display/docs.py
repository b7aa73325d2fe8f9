"""Pictures of aligned Docs, in the manner of displaCy."""

from collections.abc import Iterable, Iterator, Sequence

from spacy.tokens import Doc, Span
from spacy.util import is_in_jupyter

from ..alignment.conversion import has_passed_pipeline, languages_of
from ..alignment.storage import required_target, stored
from ..alignment.views import Alignment, Link, get_alignment
from ..glossary.records import SIDES
from ..reporting import TermalignError
from .drawing import Record, draw
from .pictures import Picture, as_html


def _offsets(span: Span | None) -> tuple[int, int] | None:
    return None if span is None else (span.start_char, span.end_char)


def _record(docs: Sequence[Doc], units: Sequence[Sequence[Span]], links: list[Link]) -> Record:
    """Return what `draw` takes, with links between each side's units: tokens or keywords."""
    places = [{token.i: n for n, span in enumerate(own) for token in span} for own in units]
    words = [
        (places[0][link.source.start], places[1][link.target.start], link.score)
        for link in links
        if link.target is not None
    ]
    record: Record = {"words": words}
    for side, doc, own in zip(SIDES, docs, units, strict=True):
        record |= {side: doc.text, f"{side}_tokens": list(map(_offsets, own))}
    return record


def _word_record(docs: Sequence[Doc], alignment: Alignment | None) -> Record:
    tokens = [[doc[t.i : t.i + 1] for t in doc if not t.is_space] for doc in docs]
    if alignment is None:
        return _record(docs, tokens, []) | {"terms": [], "clauses": []}
    terms = [
        {"source": link.source_chars, "target": link.target_chars, "score": link.score}
        for link in alignment.terms
    ]
    clauses = [
        {side: list(map(_offsets, getattr(bead, side))) for side in SIDES} | {"score": bead.score}
        for bead in alignment.clauses
    ]
    return _record(docs, tokens, alignment.words) | {"terms": terms, "clauses": clauses}


def _picture(doc: Doc) -> Picture:
    if not isinstance(doc, Doc):
        raise TermalignError(f"render takes a Doc or several, not a {type(doc).__name__}.")
    if (alignment := get_alignment(doc)) is None and has_passed_pipeline(doc):
        docs = doc, required_target(doc)  # a third-party aligner has given it no links
        return Picture(languages_of(doc), [draw(_word_record(docs, None))], [])
    if alignment is None:
        raise TermalignError(
            "This Doc has no alignment. Run a trained pipeline first: "
            "docs = nlp.pipe(spacy_termalign.pair_docs(nlp, pairs))"
        )
    docs, layers, records = (doc, required_target(doc)), stored(doc), []
    if "words" in layers or "clauses" in layers:
        records.append(_word_record(docs, alignment))
    if "keywords" in layers:
        keywords = [list(text.spans["keywords"]) for text in docs]
        records.append(_record(docs, keywords, alignment.keywords))
    beads = [
        {side: " ".join(span.text for span in getattr(bead, side)) for side in SIDES}
        | {"score": bead.score}
        for bead in alignment.sentences
    ]
    return Picture(languages_of(doc), list(map(draw, records)), beads)


def docs_page(docs: Iterable[Doc]) -> Iterator[str]:
    """Yield, in pieces, an HTML page with a picture of each aligned Doc."""
    return as_html(map(_picture, docs), page=True)


def render(
    docs: Doc | Iterable[Doc], *, page: bool = False, jupyter: bool | None = None
) -> str | None:
    """Draw the links of aligned Docs: words, terms, clauses, keywords and sentences.

    page: Whether to make a whole HTML page, and not a fragment to put into one.
    jupyter: Whether to show it in the notebook's cell. By default, that is done in a notebook.

    Returns the HTML, or None if it was shown.
    """
    pictures = map(_picture, [docs] if isinstance(docs, Doc | Span | str) else docs)
    html = "".join(as_html(pictures, page=page))
    if not (is_in_jupyter() if jupyter is None else jupyter):
        return html
    try:
        from IPython.display import HTML, display
    except ImportError:
        raise TermalignError("jupyter=True needs IPython. Leave it out to get the HTML.") from None
    display(HTML(html))
    return None
