"""Glossaries as particular tools take them. What a tool can't take is left out, and reported."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator

from ...glossary.glossary import BaseGlossary
from ...glossary.records import Entry, word_class
from ...glossary.termbase import ListedTermbase, concept_of
from ...reporting import counted, listing, logger
from ..text.decoding import clean
from .notes import full_note

_DEEPL_BYTES, _DEEPL_FILE_BYTES = 1024, 10 * 2**20


def _report(tool: str, left_out: dict[str, list[str]]) -> None:
    for reason, terms in left_out.items():
        named = listing([term[:40] for term in terms])
        logger.warning(f"For {tool}, left out {counted(len(terms), 'term')} {reason}: {named}")


def glossary_for_omegat(glossary: BaseGlossary) -> Iterator[str]:
    """Yield the lines of an OmegaT glossary: source, target and a note, between tabs."""
    # Without this line OmegaT guesses the encoding, and falls back to the system's.
    yield "# Glossary for OmegaT -*- coding: utf-8 -*-\n"
    left_out = defaultdict(list)
    for entry in glossary:
        source, target = clean(entry.source), clean(entry.target)
        if not source or not target:
            left_out["without a translation"].append(source)
        elif source.startswith("#"):
            left_out["that it would take for a comment"].append(source)
        else:
            # OmegaT shows a term's lines as one entry.
            for pair in ListedTermbase("", [concept_of(entry)]).pairs():
                yield "\t".join(map(clean, (*pair, full_note(entry)))) + "\n"
    _report("OmegaT", left_out)


def _deepl_rows(glossary: BaseGlossary) -> Iterator[tuple[str, str]]:
    """DeepL takes each source once: in an accepted entry, or else in the commonest."""
    left_out, size = defaultdict(list), 0
    chosen: dict[str, Entry] = {}
    claims = sorted(glossary, key=lambda e: (e.status != "accepted", -e.pair_count))
    for entry in claims:
        if entry.target:
            chosen.setdefault(clean(entry.source), entry)
    for entry in glossary:
        source, target = clean(entry.source), clean(entry.target)
        sizes = len(source.encode()), len(target.encode())
        if not source or not target:
            left_out["without a translation"].append(source)
        elif max(sizes) > _DEEPL_BYTES:
            left_out[f"of over {_DEEPL_BYTES:,} bytes"].append(source)
        elif word_class(chosen[source].pos) != word_class(entry.pos):
            left_out["that it has as another part of speech"].append(source)
        elif chosen[source] is not entry:
            left_out["with a better translation already"].append(source)
        elif (size := size + sum(sizes) + 2) > _DEEPL_FILE_BYTES:
            left_out["beyond the size of a glossary"].append(source)
        else:
            yield source, target
    _report("DeepL", left_out)


def glossary_for_deepl(glossary: BaseGlossary) -> Iterator[str]:
    """Yield the lines of a TSV glossary for DeepL, which takes each source term only once."""
    return (f"{source}\t{target}\n" for source, target in _deepl_rows(glossary))


def glossary_for_deepl_csv(glossary: BaseGlossary) -> Iterator[str]:
    """Yield the rows of `glossary_for_deepl` as CSV."""
    csv.writer(buffer := io.StringIO(), lineterminator="\n").writerows(_deepl_rows(glossary))
    yield buffer.getvalue()
