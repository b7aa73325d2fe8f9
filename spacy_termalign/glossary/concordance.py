"""How a phrase has been translated: each of its uses, by translation."""

from collections.abc import Callable
from typing import NamedTuple

from .findings import Origin
from .records import SideName

Span = tuple[int, int]


class PhraseUse(NamedTuple):
    """One occurrence of a phrase. Its spans are character offsets in the file's own text.

    used: The translation as it stands there, or "" if none was found.
    score: That of the link between the phrase and its translation.
    """

    origin: Origin
    source_span: Span | None
    target_span: Span | None
    used: str
    score: float


class Concordance(NamedTuple):
    """All occurrences of a phrase in a parallel text, grouped by their translation.

    side: The side on which the phrase was found.
    uses: By translation, the commonest first. Those without one come last, under "".
    """

    phrase: str
    side: SideName
    languages: tuple[str, str]
    uses: dict[str, list[PhraseUse]]

    def renamed(self, new_name: Callable[[str], str]) -> "Concordance":
        """Return a copy in which each use's file has a new name."""

        def rename(use: PhraseUse) -> PhraseUse:
            file = use.origin.file
            return use._replace(origin=use.origin._replace(file=file and new_name(file)))

        return self._replace(uses={text: list(map(rename, x)) for text, x in self.uses.items()})

    def records(self) -> list[dict[str, object]]:
        """Return a flat dict for each use, as a row of a table or a line of JSONL."""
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
