"""Scoring a file that a command wrote against a reference file."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from ..formats.files import fault
from ..formats.links import LinkRecord, read_links
from ..formats.pairs import Languages
from ..formats.termbases.reading import read_pairs
from ..formats.text.decoding import TextFile, clean
from ..reporting import TermalignError, counted
from .metrics import (
    RankScore,
    Scores,
    TermComparison,
    WordLinks,
    score_glossary,
    score_terms,
    score_words,
)


def _check_same(path: Path, found: LinkRecord, gold: LinkRecord) -> None:
    if (
        found.texts
        and gold.texts
        and [t.split() for t in found.texts] != [t.split() for t in gold.texts]
    ):
        raise fault(path, gold.line, "this is not the text that the output has in this place.")
    if gold.sure is not None and found.tokens:
        if gold.tokens and found.words != gold.words:
            raise fault(path, gold.line, "the output has other tokens. Align with --tokenized.")
        gold.check_size(path, *map(len, found.tokens))


def _terms(path: Path, found: LinkRecord, gold: LinkRecord) -> TermComparison:
    given, wanted = found.terms or [], gold.terms or []
    if gold.lists_translations:
        if len(given) != len(wanted):
            problem = f"{counted(len(wanted), 'translation')} for {counted(len(given), 'term')}"
            raise fault(path, gold.line, f"{problem}. Mark the same terms in the input.")
        wanted = [(ours[0], theirs[1]) for ours, theirs in zip(given, wanted, strict=True)]
    return TermComparison(dict(given), dict(wanted), found.tokens[1] if found.tokens else [])


def score_links_file(output: Path, reference: Path, *, partial: bool) -> Scores:
    """Score a file's word and term links against a reference, by the measures that apply.

    partial: Whether the reference may cover only the first pairs.
    """
    found, gold = read_links(output), read_links(reference)
    if len(found) < len(gold) or (len(found) > len(gold) and not partial):
        advice = " If the reference is for the first ones, add --partial." * (
            len(found) > len(gold)
        )
        raise TermalignError(
            f"{output} has {counted(len(found), 'pair')}, and {reference} {len(gold):,}.{advice}"
        )
    pairs = list(zip(found, gold, strict=False))
    for ours, theirs in pairs:
        _check_same(reference, ours, theirs)
        if ours.sure is not None and theirs.tokens:
            ours.check_size(output, *map(len, theirs.tokens))
    words = [
        WordLinks(ours.sure | (ours.possible or set()), theirs.sure, theirs.possible or set())
        for ours, theirs in pairs
        if ours.sure is not None and theirs.sure is not None
    ]
    terms = [
        _terms(reference, a, b) for a, b in pairs if a.terms is not None and b.terms is not None
    ]
    scores = {**score_words(words), **score_terms(terms)}
    if all(score is None for score in scores.values()):
        raise TermalignError(
            f"{output} and {reference} have no kind of link in common. Terms are only in .jsonl."
        )
    return {name: score for name, score in scores.items() if score is not None}


def is_glossary(path: Path) -> bool:
    """Return whether a file holds a glossary and not links, by its extension or first record."""
    file = TextFile(path)
    is_table = file.suffix in (".csv", ".xlsx", ".tbx", ".tmx")
    return is_table or (file.suffix == ".jsonl" and '"pair_count"' in file.start.partition("\n")[0])


def _glossary_rows(path: Path) -> list[list[str]]:
    """Each term with its translations: from what `extract` wrote, or between tabs."""
    if is_glossary(path):
        return list(map(list, read_pairs(path, Languages())))
    lines = enumerate(TextFile(path).lines(), 1)
    rows = [(number, line.split("\t")) for number, line in lines if line.strip()]
    if short := next((number for number, cells in rows if len(cells) < 2), None):
        raise fault(path, short, "there is no tab between a term and its translation.")
    return [list(map(clean, cells)) for _, cells in rows]


def score_glossary_file(output: Path, reference: Path, ranks: Iterable[int]) -> list[RankScore]:
    """Return a glossary's precision at each of these ranks, and over all of its entries."""
    known: dict[str, set[str]] = defaultdict(set)
    for term, *translations in _glossary_rows(reference):
        known[term.lower()].update(text.lower() for text in translations if text)
    entries = [(row[0], row[1]) for row in _glossary_rows(output)]
    if not any(target for _, target in entries):
        raise fault(output, None, "it has no translations under a header of source and target.")
    if not any(source.lower() in known for source, _ in entries):
        raise TermalignError(f"{reference} has none of the source terms of {output}.")
    return score_glossary(entries, known, [*ranks, len(entries)])
