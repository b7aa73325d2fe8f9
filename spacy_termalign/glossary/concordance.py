"""How a phrase has been translated: each of its uses, by translation."""

from typing import NamedTuple

from .findings import Origin
from .records import SideName

Span = tuple[int, int]


class PhraseUse(NamedTuple):
    """The spans count the characters of the pair as its file has it.

    used: The translation as it stands there, or "" if none was found.
    score: That of the link between the phrase and its translation.
    """

    origin: Origin
    source_span: Span | None
    target_span: Span | None
    used: str
    score: float


class Concordance(NamedTuple):
    """side: Where the phrase stands. uses: By translation, the commonest first, and "" last."""

    phrase: str
    side: SideName
    languages: tuple[str, str]
    uses: dict[str, list[PhraseUse]]

    def records(self) -> list[dict[str, object]]:
        """One for each use."""
        return [
            {
                "translation": translation,
                "count": len(uses),
                "used": use.used,
                "score": use.score,
                "side": self.side,
                **use.origin._asdict(),
                "source_span": use.source_span,
                "target_span": use.target_span,
            }
            for translation, uses in self.uses.items()
            for use in uses
        ]
