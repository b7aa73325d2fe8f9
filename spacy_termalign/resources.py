"""Language data: the files in this package, and the tables of spacy-lookups-data."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import srsly
from spacy.util import registry

DATA = Path(__file__).parent / "data"


def package_folder(name: str) -> Path:
    """Return where a package's data files are, without importing it, which may be slow."""
    spec = find_spec(name)
    assert spec and spec.origin
    return Path(spec.origin).parent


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
