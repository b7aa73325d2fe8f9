"""`termalign extract` with several target languages."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..execution.connection import connected
from ..formats.writing import write_files
from ..jobs.merging import Merge
from ..jobs.outputs import AnyWriter, for_language, is_per_language, plan_outputs, termbase_writer
from ..jobs.preparing import Job
from ..jobs.termbase import Termbase, build_termbase
from ..reporting import counted, logger
from .terminal import print_table


class TermbasePlan:
    """The files to write. What can't be written is refused before any work is done.

    formats: The writers for one language, by extension.
    """

    def __init__(
        self,
        outputs: Sequence[Path],
        formats: Mapping[str, AnyWriter],
        tbx_version: int | None,
        inputs: Sequence[Path | None],
        merge: Merge | None,
    ) -> None:
        self.outputs, self._formats, self._inputs, self.merge = outputs, formats, inputs, merge
        joint = plan_outputs([x for x in outputs if not is_per_language(x)], formats, inputs)
        self._joint = {
            path: writer
            if merge and path.suffix.lower() != ".html"
            else termbase_writer(path, formats, tbx_version)
            for path, writer in joint.items()
        }

    def files_of(self, lang: str) -> dict[Path, AnyWriter]:
        own = [for_language(path, lang) for path in self.outputs if is_per_language(path)]
        return plan_outputs(own, self._formats, self._inputs)

    def write(self, termbase: Termbase) -> None:
        contents = {path: writer(termbase) for path, writer in self._joint.items()}
        for lang in termbase.target_langs:
            for path, writer in self.files_of(lang).items():
                contents[path] = writer(termbase.glossary(lang))
        write_files(contents)
        languages = counted(len(termbase.target_langs), "target language")
        for path in self._joint:
            logger.info(f"Wrote {counted(len(termbase), 'term')} in {languages} to {path}.")
        for path in filter(is_per_language, self.outputs):
            logger.info(f"Wrote {path} for {languages}.")


def extract_many(
    job: Job,
    scheduler: str | None,
    plan: TermbasePlan,
    limits: Mapping[str, Any],
    exclusions: Sequence[Path],
    reviews: Sequence[Path],
) -> None:
    with connected(scheduler) as client:
        build, text = job.prepare_many()
        for lang in text.target_langs:
            plan.files_of(lang)
        if not job.term_list:
            job.describe_side(build(text.source_lang, text.target_langs[0]))
        known = [term for path in exclusions for term in job.source_terms(path, text)]
        known += (
            plan.merge.translated_terms(text.source_lang, text.target_langs) if plan.merge else ()
        )
        termbase = build_termbase(text, build, {**limits, "exclude": known}, reviews, client)
    plan.write(termbase)
    if not plan.outputs:
        rows = ([text or "" for text in termbase.row(concept)] for concept in termbase)
        print_table((termbase.source_lang, *termbase.target_langs), rows, numeric=range(0))
    if not termbase and not limits["only"]:
        logger.warning("No term passed the limits. Try --min-count 1 --min-score 0, or more text.")
