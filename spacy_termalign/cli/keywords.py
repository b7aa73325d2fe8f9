"""`termalign keywords`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from spacy.tokens import Doc
from typer import Argument, Option

from ..components import pipeline
from ..components.building import keyword_pipeline
from ..display.docs import docs_page
from ..execution.threads import set_threads
from ..formats.keywords import KeywordLists, keywords_as_jsonl, labelled_links, read_keywords
from ..formats.pairs import Pairs
from ..formats.termbases.reading import read_terms
from ..formats.text.decoding import clean
from ..formats.writing import write_file
from ..glossary.glossary import Glossary
from ..jobs.outputs import glossary_writers
from ..reporting import TermalignError, counted, logger
from . import options
from .job import parse_settings, plan_outputs, require_languages, setting_files, split_columns
from .terminal import print_table


def _places(keywords: list[str]) -> list[int]:
    """Where the keywords that are not empty stand in their list."""
    return [n for n, keyword in enumerate(keywords) if clean(keyword)]


def _links(doc: Doc, lists: KeywordLists) -> Iterator[tuple[int, int, float]]:
    source, target = (
        dict(zip((span.start for span in text.spans["keywords"]), _places(keywords), strict=True))
        for text, keywords in ((doc, lists.source), (doc._.target, lists.target))
    )
    for link in doc._.alignment.keywords:
        yield source[link.source.start], target[link.target.start], link.score


def _without_empty(lists: KeywordLists, links: list[tuple[int, int]]) -> list[tuple[int, int]]:
    source, target = _places(lists.source), _places(lists.target)
    return [(source.index(i), target.index(j)) for i, j in links if i in source and j in target]


def keywords(
    path: Annotated[
        Path, Argument(metavar="LISTS", help="JSONL with two lists a record, or two table columns.")
    ],
    outputs: Annotated[
        list[Path] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Links as .jsonl or .html, or a .tbx, .xlsx or .csv glossary; may be repeated.",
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
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    threads: options.Threads = None,
) -> None:
    """Link the keywords of lists in two languages.

    Links are written as one record for each pair of lists, in order. Without -o, they are printed.
    """
    set_threads(threads)
    chosen = parse_settings(settings, encoder, dictionaries)
    formats: dict[str, Any] = {
        **glossary_writers(outputs or (), preset, tbx_version),
        ".jsonl": keywords_as_jsonl,
        ".html": docs_page,
    }
    writers = plan_outputs(
        outputs, formats, [path, labelled, *(exclusions or ()), *setting_files(chosen)]
    )
    if labelled and "keyword_aligner.threshold" in chosen:
        raise TermalignError("Give either --tune or a threshold, not both.")
    lists, languages = read_keywords(
        path, source_lang, target_lang, encoding, split_columns(columns)
    )
    if any(output.suffix.lower() in (".tbx", ".tmx") for output in writers):
        require_languages(Pairs(*languages, []))
    examples = read_keywords(labelled, *languages, encoding, None)[0] if labelled else []
    gold = [_without_empty(x, labelled_links(labelled, x)) for x in examples if labelled]
    logger.info(f"Read {counted(len(lists), 'pair')} of lists.")
    if exclusions and {output.suffix.lower() for output in writers} <= {".jsonl", ".html"}:
        raise TermalignError("--exclude is for a glossary. Add -o FILE.csv, or leave it out.")
    excluded = [term for file in exclusions or () for term in read_terms(file, languages, encoding)]
    nlp = keyword_pipeline(*languages, chosen)
    known = {(tuple(x.source), tuple(x.target)) for x in lists}
    new = [x for x in examples if (tuple(x.source), tuple(x.target)) not in known]
    pipeline.train(nlp, [x[:2] for x in lists + new])
    if labelled:
        aligner: Any = nlp.pipeline[-1][1]
        threshold = aligner.tune(nlp.pipe(pipeline.pair_docs(nlp, [x[:2] for x in examples])), gold)
        logger.info(f"The best threshold on {labelled} is {threshold}.")
    docs = list(nlp.pipe(pipeline.pair_docs(nlp, [x[:2] for x in lists])))
    links = list(map(list, map(_links, docs, lists)))
    for output, writer in writers.items():
        if writer in (keywords_as_jsonl, docs_page):
            write_file(output, writer(docs) if writer is docs_page else writer(lists, links))
            logger.info(f"Wrote {counted(sum(map(len, links)), 'link')} to {output}.")
        else:
            write_file(output, writer(glossary := Glossary.from_docs(docs, exclude=excluded)))
            logger.info(f"Wrote {counted(len(glossary), 'term')} to {output}.")
    if not writers:
        rows = (
            (str(n), clean(x.source[i]), clean(x.target[j]), f"{score:.2f}")
            for n, (x, found) in enumerate(zip(lists, links, strict=True), 1)
            for i, j, score in found
        )
        print_table(("pair", *languages, "score"), rows, numeric=range(1))
