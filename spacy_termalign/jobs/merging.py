"""Writing a user's termbase with a run's new entries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..formats.files import fault
from ..formats.pairs import Languages, OtherLanguageError
from ..formats.termbases.additions import Additions, with_own_fields
from ..formats.termbases.conversion import all_concepts, for_tbx
from ..formats.termbases.entries import concepts_of
from ..formats.termbases.reading import read_termbases
from ..formats.termbases.table_merging import merged_csv, merged_xlsx
from ..formats.termbases.tables import COMMENTED_SUFFIXES
from ..formats.text.decoding import TextFile
from ..formats.xml.tbx_merging import merged_tbx, tbx_version_of
from ..formats.xml.tbx_writing import concepts_as_tbx
from ..glossary.concepts import BaseTermbase
from ..glossary.glossary import BaseGlossary
from .outputs import AnyWriter

_TABLE_MERGERS: dict[str, AnyWriter] = {
    ".csv": merged_csv,
    **dict.fromkeys(COMMENTED_SUFFIXES, merged_csv),  # with tabs, as OmegaT has them
    ".xlsx": merged_xlsx,
    ".xlsm": merged_xlsx,
}
Result = BaseGlossary | BaseTermbase


def _languages(result: Result) -> list[str]:
    targets = [result.target_lang] if isinstance(result, BaseGlossary) else result.target_langs
    return [result.source_lang, *targets]


@dataclass
class Merge:
    """Writes a copy of the user's termbase, with the new entries of a run added.

    path: The user's termbase.
    tbx_version: What was asked for, if anything.
    """

    path: Path
    encoding: str | None = None
    tbx_version: int | None = None

    def _file(self, languages: Sequence[str] = ()) -> TextFile:
        return TextFile(self.path, self.encoding, languages[:2] or Languages(), is_termbase=True)

    def writer_for(self, output: Path) -> AnyWriter:
        """Return the merging writer for a file, or refuse a format that would lose data."""
        file, suffix = self._file(), output.suffix.lower()
        if suffix == ".tbx" and (version := tbx_version_of(file)):
            if self.tbx_version not in (None, version):
                raise fault(self.path, None, f"this is TBX {version}, and a merged copy stays so.")
            return partial(self._write, merged_tbx)
        if suffix == ".tbx":
            return self._as_tbx
        if suffix == file.suffix and suffix in _TABLE_MERGERS:
            return partial(self._write, _TABLE_MERGERS[suffix])
        own = f" or {file.suffix}" if file.suffix in _TABLE_MERGERS else ""
        raise fault(output, None, f"this can't hold all of {self.path.name}. Write .tbx{own}.")

    def _write(self, merger: AnyWriter, result: Result) -> Iterator[str] | Iterator[bytes]:
        return merger(self._file(languages := _languages(result)), concepts_of(result), languages)

    def _as_tbx(self, result: Result) -> Iterator[str]:
        """Convert another format to TBX and merge. Fields that TBX lacks become notes."""
        known = all_concepts(self._file(languages := _languages(result)))
        additions = Additions(self.path, known, concepts_of(result), languages)
        for number, concept in additions.translations.items():
            known[number] = known[number]._replace(
                terms=known[number].terms + with_own_fields(concept)
            )
        additions.report()
        concepts = [*map(for_tbx, known), *additions.concepts]
        return concepts_as_tbx(concepts, languages[0], self.tbx_version or 2)

    def translated_terms(self, source_lang: str, target_langs: Sequence[str]) -> list[str]:
        """Return the source terms that the termbase translates into all of these languages."""
        in_each = []
        for lang in target_langs:
            try:
                termbases = list(read_termbases(self.path, (source_lang, lang), self.encoding))
            except OtherLanguageError:
                return []  # TBX can take a new language, and a table's writer will refuse it
            sides = (x.terms_of(concept) for x in termbases for concept in x.concepts)
            translated = (
                sources
                for sources, targets in sides
                if any(x.status != "forbidden" for x in targets)
            )
            in_each.append({term.text for sources in translated for term in sources})
        return sorted(set.intersection(*in_each))
