"""Lists of words or terms with their translations."""

from collections.abc import Iterable
from pathlib import Path

from ..models.corpus import normal_form
from .reading import read


def read_termbase(paths: Iterable[Path], languages: tuple[str, str]) -> list[tuple[str, str]]:
    """The distinct pairs of all files, in lower case."""
    source_lang, target_lang = languages
    pairs = (
        p for path in paths for p in read(path, source_lang=source_lang, target_lang=target_lang)
    )
    return list(
        dict.fromkeys((normal_form(source), normal_form(target)) for source, target in pairs)
    )
