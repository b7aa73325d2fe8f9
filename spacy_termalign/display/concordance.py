"""The page that shows how a phrase has been translated."""

from collections.abc import Iterator

from ..glossary.concordance import Concordance
from ..glossary.records import SIDES
from ..reporting import counted
from .templating import ShownLanguage, template


def concordance_page(found: Concordance) -> Iterator[str]:
    """Yield, in pieces, an HTML page of a phrase's uses grouped by translation."""
    origins = [use.origin for uses in found.uses.values() for use in uses]
    languages = [
        ShownLanguage.of(tag, (getattr(origin, side) for origin in origins))
        for side, tag in zip(SIDES, found.languages, strict=True)
    ]
    return template("concordance/page.html").generate(
        found=found, languages=languages, n_uses=len(origins), counted=counted
    )
