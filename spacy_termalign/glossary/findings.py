"""What a check finds, and the exceptions that a reviser has made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .records import Example

Kind = Literal["forbidden", "different", "missing", "inconsistent", "doubtful"]


class Origin(NamedTuple):
    """A pair's text as its file has it, and where it stands there."""

    source: str
    target: str
    file: str | None = None
    line: int | None = None
    id: str | None = None
    locator: str | None = None

    @property
    def place(self) -> str:
        """The pair's location for a message, as in "delivery.xliff:12 (unit7)" or "pair 3"."""
        return _place(self)


def _place(pair: "Origin | Finding | DoubtfulPair") -> str:
    if pair.file is None:
        return f"pair {pair.line}"
    within = pair.locator or pair.id
    return pair.file + f":{pair.line}" * bool(pair.line) + f" ({within})" * bool(within)


@dataclass(frozen=True)
class Finding:
    """One use of a term whose translation is not the expected one.

    term: As the glossary lists it. A word that is forbidden for any source is its own term.
    kind: "forbidden" or "different" for another translation, and "missing" where none was found.
        It is "doubtful" in place of the last two if the whole pair is unlikely to be a translation.
        Without a glossary it is "inconsistent".
    expected: The allowed translations; without a glossary, the usual one.
    used: What stands there instead, or None.
    confidence: How sure it is that this is a departure, from 0 to 1.
    source, target: The pair as its file has it.
    source_span, target_span: The term and what was used, as [start, end) in characters.
    file, line, id: Where the pair stands, as far as that is known. Pairs that come from no file
        have their number, from 1, as their line.
    target_lang: The language of the translation.
    locator: What else is needed to find it, as in "sheet Menu", "segment 12" or "paragraph 3".
    expected_count: How many uses of the term in the text do have an expected translation.
    expected_example: One of those, if there is any.
    """

    term: str
    kind: Kind
    expected: tuple[str, ...]
    used: str | None
    confidence: float
    source: str
    target: str
    source_span: tuple[int, int]
    target_span: tuple[int, int] | None
    file: str | None = None
    line: int | None = None
    id: str | None = None
    target_lang: str = "und"
    locator: str | None = None
    expected_count: int = 0
    expected_example: Example | None = None

    @property
    def place(self) -> str:
        """The pair's location for a message, as in "delivery.xliff:12 (unit7)"."""
        return _place(self)

    @property
    def message(self) -> str:
        """What is wrong, as a sentence."""
        expected = " or ".join(f'"{text}"' for text in self.expected)
        if self.kind == "forbidden":
            has_term = self.source_span[0] < self.source_span[1]
            fault = f'"{self.used}" is forbidden' + f' for "{self.term}"' * has_term
            return f"{fault}. Use {expected}." if expected else f"{fault}."
        if self.kind == "inconsistent":
            usual = f"{expected} in {self.expected_count:,} other places"
            return f'"{self.term}" is "{self.used}" here, and {usual}.'
        return f'"{self.term}" should be {expected}' + (
            f', not "{self.used}".' if self.used else "."
        )


@dataclass(frozen=True)
class DoubtfulPair:
    """A pair whose target is likely to be another sentence, cut short, or not translated.

    score: The probability that it is a translation.
    terms: Those of the glossary that lack their translation in it. Each has a `Finding` too.
    The other fields are those of a `Finding`.
    """

    score: float
    terms: tuple[str, ...]
    source: str
    target: str
    file: str | None
    line: int | None
    id: str | None
    locator: str | None

    @property
    def place(self) -> str:
        """The pair's location for a message, as in "delivery.xliff:12 (unit7)"."""
        return _place(self)


@dataclass(frozen=True)
class TermAccuracy:
    """How well a text keeps to the glossary, for one term or for all.

    uses: How many uses were checked.
    findings, ignored: How many of them depart and are reported, and depart but have an exception.
    """

    uses: int = 0
    findings: int = 0
    ignored: int = 0

    @property
    def share(self) -> float | None:
        """The share of uses that follow the glossary, or None if there are no uses.

        An ignored finding still counts as a departure.
        """
        return 1 - (self.findings + self.ignored) / self.uses if self.uses else None

    def __add__(self, other: "TermAccuracy") -> "TermAccuracy":
        return TermAccuracy(
            self.uses + other.uses, self.findings + other.findings, self.ignored + other.ignored
        )


class Exemption(NamedTuple):
    """An exception that a reviser has made: for one pair, or else for one translation.

    term: None for the doubt about a whole pair.
    """

    term: str | None
    target_lang: str
    source: str | None = None
    target: str | None = None
    allowed: str | None = None


@dataclass(eq=False, repr=False)
class BaseReport(list[Finding]):
    """The findings of one language, as a list, with what was checked to get them."""

    source_lang: str
    target_lang: str
    n_pairs: int = 0
    skipped: Mapping[str, int] = field(default_factory=dict)
    inputs: Sequence[str] = ()
    glossaries: Sequence[str] = ()
    terms: Mapping[str, TermAccuracy] = field(default_factory=dict)
    doubtful_pairs: Sequence[DoubtfulPair] = ()
    exemptions: Sequence[Exemption] = ()

    @property
    def accuracy(self) -> TermAccuracy:
        """The counts of uses and findings, summed over all terms."""
        return sum(self.terms.values(), TermAccuracy())
