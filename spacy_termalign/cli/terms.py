"""`termalign terms`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..execution.threads import set_threads
from ..formats.documents.reading import document_language, documents_in, read_document
from ..formats.files import fault
from ..formats.text.decoding import TextFile
from ..formats.writing import write_files
from ..glossary.selection import MIN_COUNT, MIN_TERMHOOD, parts_of_speech
from ..jobs.outputs import TERM_WRITERS, plan_outputs
from ..jobs.preparing import read_patterns
from ..jobs.terms import find_terms
from ..lang.codes import normal_tag
from ..reporting import counted, logger
from . import options
from .terminal import print_table


def terms(
    texts: Annotated[list[Path], Argument(metavar="TEXT", help="Documents, or folders of them.")],
    outputs: Annotated[list[Path] | None, options.output("A .csv or .xlsx file.")] = None,
    lang: Annotated[
        str | None,
        Option(
            "--source-lang",
            "-s",
            metavar="CODE",
            help="The text's language.  [default: as its name says, or en]",
        ),
    ] = None,
    top: options.Top = None,
    min_count: Annotated[
        int, Option(min=1, metavar="N", help="Leave out rarer terms.")
    ] = MIN_COUNT,
    keep_phrases: options.KeepPhrases = False,
    pos: options.PartsOfSpeech = None,
    patterns: options.PatternFile = None,
    source_pipeline: options.SourcePipeline = None,
    encoding: options.Encoding = None,
    threads: options.Threads = None,
) -> None:
    """Rank the terms of a text in one language."""
    set_threads(threads)
    writers = plan_outputs(outputs, TERM_WRITERS, [*texts, patterns])
    lang = lang or document_language(TextFile(texts[0])) or "en"
    wanted, paragraphs = parts_of_speech(pos or None), []
    for path in texts:
        files = documents_in(TextFile(path, encoding, [normal_tag(lang)]))
        if not (own := [paragraph.text for file in files for paragraph in read_document(file)]):
            raise fault(path, None, "there is no text in it.")
        paragraphs += own
    logger.info(f"Read {counted(len(paragraphs), 'paragraph')}.")
    found = find_terms(paragraphs, lang, source_pipeline, read_patterns(patterns), min_count)
    least = 0 if keep_phrases else MIN_TERMHOOD
    ranked = [term for term in found if term.termhood >= least and term.pos in wanted][:top]
    write_files({path: writer(ranked) for path, writer in writers.items()})
    for path in writers:
        logger.info(f"Wrote {counted(len(ranked), 'term')} to {path}.")
    if not writers:
        rows = ((term.text, term.pos, f"{term.termhood:.2f}", str(term.count)) for term in ranked)
        print_table(("term", "pos", "termhood", "count"), rows, numeric=range(2, 4))
