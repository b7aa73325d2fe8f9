"""`termalign keywords`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..display.docs import docs_page
from ..execution.threads import set_threads
from ..formats.keywords import keywords_as_jsonl, read_keywords
from ..formats.termbases.reading import read_terms
from ..formats.text.decoding import clean
from ..formats.writing import write_files
from ..jobs.glossary import Glossary
from ..jobs.glossary_files import GlossaryFiles
from ..jobs.keywords import link_keywords
from ..jobs.outputs import plan_outputs
from ..jobs.preparing import require_languages, setting_files
from ..reporting import TermalignError, counted, logger
from . import options
from .terminal import print_table


def keywords(
    path: Annotated[
        Path, Argument(metavar="LISTS", help="JSONL with two lists a record, or two table columns.")
    ],
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "Links as .jsonl or .html, or a .tbx, .xlsx or .csv glossary; may be repeated."
        ),
    ] = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    labelled: Annotated[
        Path | None,
        Option("--tune", metavar="FILE", help='Tune the threshold on lists with right "keywords".'),
    ] = None,
    exclusions: options.Exclusions = None,
    preset: options.Preset = None,
    tbx_version: options.TbxVersion = None,
    columns: options.Columns = None,
    dictionaries: options.Dictionaries = None,
    encoder: options.Encoder = None,
    settings: options.KeywordSettings = None,
    encoding: options.Encoding = None,
    threads: options.Threads = None,
) -> None:
    """Link the keywords of lists in two languages.

    Links are written as one record for each pair of lists, in order. Without -o, they are printed.
    """
    set_threads(threads)
    chosen = options.parse_settings(settings, encoder, dictionaries)
    formats: dict[str, Any] = {
        **GlossaryFiles(outputs or (), preset, tbx_version).bilingual,
        ".jsonl": keywords_as_jsonl,
        ".html": docs_page,
    }
    writers = plan_outputs(
        outputs, formats, [path, labelled, *(exclusions or ()), *setting_files(chosen)]
    )
    lists = read_keywords(
        path,
        source_lang=source_lang,
        target_lang=target_lang,
        encoding=encoding,
        columns=options.split_columns(columns),
    )
    languages, kinds = (lists.source_lang, lists.target_lang), {x.suffix.lower() for x in writers}
    if kinds & {".tbx", ".tmx"}:
        require_languages(languages)
    if exclusions and kinds <= {".jsonl", ".html"}:
        raise TermalignError("--exclude is for a glossary. Add -o FILE.csv, or leave it out.")
    logger.info(f"Read {counted(len(lists), 'pair')} of lists.")
    excluded = [term for file in exclusions or () for term in read_terms(file, languages, encoding)]
    docs, links = link_keywords(lists, chosen, labelled, encoding)
    contents, sizes = {}, dict.fromkeys(writers, counted(sum(map(len, links)), "link"))
    for output, writer in writers.items():
        if writer is keywords_as_jsonl:
            contents[output] = writer(lists.records, links)
        elif writer is docs_page:
            contents[output] = writer(docs)
        else:
            contents[output] = writer(glossary := Glossary.from_docs(docs, exclude=excluded))
            sizes[output] = counted(len(glossary), "term")
    write_files(contents)
    for output, size in sizes.items():
        logger.info(f"Wrote {size} to {output}.")
    if not writers:
        rows = (
            (str(n), clean(x.source[i]), clean(x.target[j]), f"{score:.2f}")
            for n, (x, found) in enumerate(zip(lists.records, links, strict=True), 1)
            for i, j, score in found
        )
        print_table(("pair", *languages, "score"), rows, numeric=range(1))
