"""Writing a glossary, or a termbase of several target languages, to the files that a user names."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from ..display.review import review_page
from ..formats.files import fault
from ..formats.tables.writing import glossary_table, termbase_as_csv, termbase_table
from ..formats.termbases.presets import (
    glossary_for_deepl,
    glossary_for_deepl_csv,
    glossary_for_omegat,
)
from ..formats.text.jsonl import glossary_as_jsonl, termbase_as_jsonl
from ..formats.writing import write_files
from ..formats.xml.tbx_writing import as_tbx
from ..formats.xml.tmx import glossary_as_tmx, termbase_as_tmx
from ..glossary.glossary import BaseGlossary
from ..reporting import TermalignError
from ..settings import check_choice
from .merging import Merge, Result
from .outputs import LANG_FIELD, AnyWriter, for_language, is_per_language, plan_outputs, tables

_PRESETS: dict[str, dict[str, AnyWriter]] = {
    "omegat": dict.fromkeys((".txt", ".tsv", ".utf8"), glossary_for_omegat),
    "deepl": {
        ".tsv": glossary_for_deepl,
        ".txt": glossary_for_deepl,
        ".csv": glossary_for_deepl_csv,
    },
}
# By extension, the writer for one target language and that for several, if the format has room.
_WRITERS: dict[str, tuple[AnyWriter, AnyWriter | None]] = {
    ".csv": (tables(glossary_table)[".csv"], termbase_as_csv),
    ".xlsx": (tables(glossary_table)[".xlsx"], tables(termbase_table)[".xlsx"]),
    ".jsonl": (glossary_as_jsonl, termbase_as_jsonl),
    ".tmx": (glossary_as_tmx, termbase_as_tmx),
    ".html": (review_page, None),
}


class GlossaryFiles:
    """The files to write. What can't be written is refused before any work is done.

    paths: One with "{lang}" stands for a glossary in each target language.
    merge: A termbase, of which all files but review pages are copies with the new entries.
    inputs: Files that must not be replaced.
    is_termbase: Whether the result will be a termbase, and not a glossary.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        preset: str | None,
        tbx_version: int | None,
        merge: Merge | None = None,
        inputs: Sequence[Path | None] = (),
        *,
        is_termbase: bool = False,
    ) -> None:
        suffixes = {path.suffix.lower(): path for path in paths}
        if tbx_version not in (None, 2, 3) or (tbx_version and ".tbx" not in suffixes):
            raise TermalignError("The TBX version is 2 or 3, and needs a .tbx file to write.")
        tbx = partial(as_tbx, version=tbx_version or 2)
        writers = _WRITERS | {".tbx": (tbx, tbx)}
        if merge and preset is not None:
            raise TermalignError(
                "A preset's file can't hold all of a termbase, so it takes no merge."
            )
        if merge:
            merging = {x: merge.writer_for(path) for x, path in suffixes.items() if x != ".html"}
            writers |= {suffix: (writer, writer) for suffix, writer in merging.items()}
        elif preset is not None:
            check_choice("preset", preset, Literal["omegat", "deepl"])
            if suffixes.keys().isdisjoint(own := _PRESETS[preset]):
                raise TermalignError(
                    f"The preset {preset} needs a {' or '.join(own)} file to write."
                )
            writers |= {suffix: (writer, None) for suffix, writer in own.items()}
        elif suffixes.keys() & {".txt", ".tsv"}:
            raise TermalignError(
                "For a .txt or .tsv glossary, name its tool: --preset omegat or deepl."
            )
        self.bilingual = {suffix: writer for suffix, (writer, _) in writers.items()}
        self._paths, self._inputs = paths, inputs
        self._joint = plan_outputs(
            [x for x in paths if not is_per_language(x)], self.bilingual, inputs
        )
        for path in self._joint if is_termbase else ():
            if not (writer := writers[path.suffix.lower()][1]):
                name = f"{path.stem}.{LANG_FIELD}{path.suffix}"
                problem = f"this format holds two languages. For one file for each, name it {name}"
                raise fault(path, None, f"{problem}.")
            self._joint[path] = writer

    def of_language(self, lang: str) -> dict[Path, AnyWriter]:
        """Check the files for one target language alone, and return their writers."""
        own = [for_language(path, lang) for path in self._paths if is_per_language(path)]
        return plan_outputs(own, self.bilingual, self._inputs)

    def write(self, result: Result) -> None:
        contents = {path: writer(result) for path, writer in self._joint.items()}
        for glossary in (
            [result]
            if isinstance(result, BaseGlossary)
            else map(result.glossary, result.target_langs)
        ):
            own = self.of_language(glossary.target_lang)
            contents |= {path: writer(glossary) for path, writer in own.items()}
        write_files(contents)


def write_result(
    result: Result,
    path: Path,
    preset: str | None,
    tbx_version: int | None,
    termbase: str | Path | None,
) -> None:
    """Write one file, as `Glossary.to_disk` and `Termbase.to_disk` do."""
    merge = None if termbase is None else Merge(Path(termbase), tbx_version=tbx_version)
    is_termbase = not isinstance(result, BaseGlossary)
    files = GlossaryFiles([path], preset, tbx_version, merge, is_termbase=is_termbase)
    if merge:
        merge.writer_for(path)  # which refuses a review page, on which it would have no effect
    files.write(result)
