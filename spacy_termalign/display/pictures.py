"""Pages of pictures, from the records that the commands write as JSONL."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from typing import NamedTuple

from ..glossary.records import SIDES
from ..reporting import logger
from .drawing import Drawing, Record, draw
from .templating import direction, template

# A pair takes about 8 kB, so such a page is too large to mail.
_MANY_PAIRS = 5000
_SAMPLED = 100  # the first pictures, which decide what the legend explains


class Picture(NamedTuple):
    """What is shown of one pair: its word or keyword links, and the beads of its sentences."""

    languages: tuple[str, str]
    drawings: list[Drawing]
    beads: list[Record]  # each with the text of its source and target, and a score
    title: str = ""

    @property
    def directions(self) -> list[str]:
        return [direction(bead[side] for bead in self.beads) for side in SIDES]


def _counted(pictures: Iterable[Picture]) -> Iterator[Picture]:
    for number, picture in enumerate(pictures):
        if number == _MANY_PAIRS:
            logger.warning(
                f"A page of over {_MANY_PAIRS:,} pictures is slow to open. Train on the whole text,"
                " and draw a part of it with --model."
            )
        yield picture


def as_html(pictures: Iterable[Picture], *, page: bool) -> Iterator[str]:
    """Yield the pictures' HTML in pieces, as a whole page or as a fragment."""
    name, first = "page" if page else "fragment", list(islice(rest := iter(pictures), _SAMPLED))
    drawings = [drawing for picture in first for drawing in picture.drawings]
    shown = {
        x: any(getattr(drawing, x) for drawing in drawings) for x in ("links", "terms", "clauses")
    }
    return template(f"pictures/{name}.html").generate(
        pictures=_counted(chain(first, rest)), shown=shown | {"beads": any(x.beads for x in first)}
    )


def pictures_page(records: Iterable[Record], languages: tuple[str, str]) -> Iterator[str]:
    """Yield, in pieces, an HTML page with a picture of each record that `align` writes."""
    return as_html((Picture(languages, [draw(record)], []) for record in records), page=True)


def beads_page(records: Iterable[Record], languages: tuple[str, str]) -> Iterator[str]:
    """Yield, in pieces, an HTML page of the records that `sentences` writes, by document."""
    filled = (record for record in records if record["source"] or record["target"])
    documents = groupby(filled, lambda record: record.get("source_file", ""))
    return as_html((Picture(languages, [], list(x), name) for name, x in documents), page=True)
