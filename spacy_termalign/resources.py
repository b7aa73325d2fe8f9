"""Language data: the files in this package, and the tables of spacy-lookups-data."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import srsly
from spacy.util import registry

DATA = Path(__file__).parent / "data"


def lookups_file(lang: str, table: str) -> Path | None:
    """Return the path of a table of spacy-lookups-data, or None if it has no such table."""
    if lang not in registry.lookups or table not in registry.lookups.get(lang):
        return None
    return Path(f"{registry.lookups.get(lang)[table]}.gz")


def lookups_table(lang: str, table: str) -> dict[str, Any]:
    """Read a table of spacy-lookups-data. The result is empty if there is no such table."""
    path = lookups_file(lang, table)
    return dict(srsly.read_gzip_json(path)) if path else {}


@lru_cache(maxsize=2)  # those of one language pair
def lemma_table(lang: str) -> dict[str, Any]:
    """Inflected forms with their lemmas; empty if there is no such table."""
    return lookups_table(lang, "lemma_lookup_noun") or lookups_table(lang, "lemma_lookup")
