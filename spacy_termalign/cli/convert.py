"""`termalign convert`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..components.building import blank
from ..formats.reading import read
from ..formats.writing import write_files
from ..jobs.corpus_reader import reference_docbin
from ..jobs.outputs import PAIR_WRITERS, plan_outputs
from ..jobs.preparing import report_pairs, require_languages
from ..reporting import TermalignError, counted, logger
from . import options
from .terminal import print_table


def convert(
    inputs: options.Inputs,
    outputs: Annotated[
        list[Path] | None,
        options.output("A .tsv, .tmx, .jsonl, .csv or .xlsx file; may be repeated."),
    ] = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    verbatim: Annotated[
        bool, Option("--verbatim", help="Keep placeholders, copied sources and empty sides.")
    ] = False,
    links: Annotated[
        bool, Option("--links", help="INPUT has reference links, for a .spacy file to evaluate on.")
    ] = False,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
) -> None:
    """Write the pairs as they are read, in any format."""
    if links:
        if (
            verbatim
            or columns
            or encoding
            or len(inputs) > 1
            or not (outputs and source_lang and target_lang)
        ):
            raise TermalignError("--links takes one input, -s, -t and -o FILE.spacy, and no more.")
        nlp = blank(source_lang, target_lang)
        paths = plan_outputs(outputs, {".spacy": iter}, inputs)
        write_files(dict.fromkeys(paths, (reference_docbin(nlp, inputs[0]),)))
        logger.info(f"Wrote the reference to {', '.join(map(str, paths))}.")
        return
    writers = plan_outputs(outputs, PAIR_WRITERS, inputs)
    pairs = read(
        *inputs,
        source_lang=source_lang,
        target_lang=target_lang,
        encoding=encoding,
        columns=options.split_columns(columns),
        verbatim=verbatim,
    )
    if any(path.suffix.lower() == ".tmx" for path in writers):
        require_languages((pairs.source_lang, pairs.target_lang))
    report_pairs(pairs)
    write_files({path: writer(pairs) for path, writer in writers.items()})
    for path in writers:
        logger.info(f"Wrote {counted(len(pairs), 'pair')} to {path}.")
    if not writers:
        print_table((pairs.source_lang, pairs.target_lang), pairs, numeric=range(0))
