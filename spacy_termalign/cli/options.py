"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Inputs = Annotated[
    list[Path],
    Argument(
        metavar="INPUT",
        help="TMX, TSV, JSONL, 'source ||| target' lines, or two line-parallel files.",
    ),
]
SourceLang = Annotated[
    str | None,
    Option("--source-lang", "-s", metavar="CODE", help="Source language, if the file doesn't say."),
]
TargetLang = Annotated[
    str | None,
    Option("--target-lang", "-t", metavar="CODE", help="Target language, if the file doesn't say."),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="Encoding of input that isn't Unicode, such as cp1252.")
]
Model = Annotated[
    str | None,
    Option(metavar="DIR", help="Use a pipeline saved by 'train' instead of learning from INPUT."),
]
SourcePipeline = Annotated[
    str | None, Option(metavar="NAME", help="A spaCy pipeline that tags the source language.")
]
TargetPipeline = Annotated[
    str | None, Option(metavar="NAME", help="A spaCy pipeline that tags the target language.")
]
TermList = Annotated[
    Path | None,
    Option("--terms", metavar="FILE", help="Find these source terms, one a line, and no others."),
]
PatternFile = Annotated[
    Path | None, Option("--patterns", metavar="FILE", help="Find terms by your own patterns.")
]
Tokenized = Annotated[bool, Option("--tokenized", help="Split the text on spaces only.")]
Threads = Annotated[
    int | None,
    Option(min=1, metavar="N", help="Threads to use; every core by default. Results don't vary."),
]
Top = Annotated[int | None, Option(min=1, metavar="N", help="Keep only the N best.")]
