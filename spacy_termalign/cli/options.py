"""Arguments and options that several commands take, and the parsing of their values."""

from collections.abc import Callable
from functools import partial, wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, get_args

from typer import Argument, Option

from ..components.building import with_encoder
from ..components.encoder.loading import RECOMMENDED, require_extra
from ..execution.threads import set_threads
from ..formats.limits import parse_json
from ..jobs.preparing import Job
from ..reporting import TermalignError

Inputs = Annotated[
    list[Path],
    Argument(
        metavar="INPUT",
        help="Memories, XLIFF, catalogues or tables; folders or zip archives of them; a software "
        "project; two keyed or line-parallel files; or - for standard input.",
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
TargetLangs = Annotated[
    str | None,
    Option(
        "--target-lang",
        "-t",
        metavar="CODES",
        help="Target language, if the file doesn't say; several, as in de,fr; or all.",
    ),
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
    Option("--terms", metavar="FILE", help="Find only these source terms: a list or termbase."),
]
PatternFile = Annotated[
    Path | None, Option("--patterns", metavar="FILE", help="Find terms by your own patterns.")
]
TermSide = Annotated[
    str | None,
    Option(
        metavar="source|target|auto", help="The side on which terms are found.  [default: auto]"
    ),
]
Aligner = Annotated[
    str | None,
    Option(
        metavar="NAME", help="hmm, flow, hybrid, or a registered spaCy factory.  [default: hmm]"
    ),
]
Dictionaries = Annotated[
    list[Path] | None,
    Option(
        "--dictionary",
        metavar="FILE",
        help="Known pairs that guide the alignment; may be repeated.",
    ),
]
Encoder = Annotated[
    str | None,
    Option(
        metavar="NAME_OR_DIR",
        help="A multilingual Hugging Face encoder as further evidence; slow, but better on small "
        f"texts. Needs the [neural] extra. Try {RECOMMENDED}",
    ),
]


def _set_option(example: str) -> Any:
    described = f"A setting from docs/settings.md, such as {example}; may be repeated."
    return Option("--set", metavar="NAME=VALUE", help=described)


Settings = Annotated[list[str] | None, _set_option("hmm.iterations=6")]
SentenceSettings = Annotated[list[str] | None, _set_option("sentence_aligner.iterations=1")]
KeywordSettings = Annotated[list[str] | None, _set_option("keyword_aligner.decoder=viterbi")]
Clauses = Annotated[bool, Option("--clauses", help="Find and align clauses as well.")]
Documents = Annotated[
    bool,
    Option("--documents", help="INPUT is a document and its translation, or two folders of them."),
]
Columns = Annotated[
    str | None,
    Option(metavar="A,B", help="A table's source and target columns, by heading or number."),
]
Preset = Annotated[
    str | None,
    Option(
        metavar="omegat|deepl",
        help="Write what that tool imports: -o FILE.txt or .tsv, or for DeepL also .csv.",
    ),
]
TbxVersion = Annotated[
    int | None, Option(metavar="2|3", help="OmegaT and Weblate read only 2.  [default: 2]")
]
Exclusions = Annotated[
    list[Path] | None,
    Option(
        "--exclude", metavar="FILE", help="Leave out a list's or termbase's terms; may be repeated."
    ),
]
Tokenized = Annotated[bool, Option("--tokenized", help="Split the text on spaces only.")]
Threads = Annotated[
    int | None,
    Option(min=1, metavar="N", help="Cores to use; all by default. Results don't vary."),
]
Scheduler = Annotated[
    str | None,
    Option(
        metavar="ADDRESS|local",
        help="Share the work among a Dask cluster's workers. Needs the [dask] extra.",
    ),
]
KeepPhrases = Annotated[
    bool,
    Option(
        "--keep-phrases",
        help="List everything, also what is unlikely to be a term or to be rightly translated.",
    ),
]
PartsOfSpeech = Annotated[
    list[str] | None,
    Option("--pos", metavar="NAMES", help="Keep only these of NOUN,PROPN,VERB,ADJ."),
]
Top = Annotated[int | None, Option(min=1, metavar="N", help="Keep only the N best.")]


def split_columns(columns: str | None) -> list[str] | None:
    return None if columns is None else columns.split(",")


def _parse_setting(text: str) -> tuple[str, Any]:
    """A value is JSON, or else a string. A name alone switches a feature on."""
    name, has_value, value = text.partition("=")
    try:
        return name.strip(), parse_json(value) if has_value else True
    except ValueError:
        return name.strip(), value


def parse_settings(
    given: list[str] | None, encoder: str | None, dictionaries: list[Path] | None = None
) -> dict[str, Any]:
    """Return the settings that --set, --encoder and --dictionary give, by their dotted names."""
    settings = with_encoder(dict(map(_parse_setting, given or ())), encoder)
    if "encoder.name" in settings:
        require_extra()
    if dictionaries:
        if "dictionary.path" in settings:
            raise TermalignError("Give either --dictionary or --set dictionary.path, not both.")
        settings["dictionary.path"] = list(map(str, dictionaries))
    return settings


def output(formats: str) -> Any:
    """The option -o. formats: Its help, which names those that the command writes."""
    return Option("--output", "-o", metavar="FILE", help=formats)


Command = Callable[..., None]

# What the commands that train or align take, in the order of their help.
_SHARED = {
    "source_lang": SourceLang,
    "target_lang": TargetLang,
    "documents": Documents,
    "tokenized": Tokenized,
    "clauses": Clauses,
    "term_list": TermList,
    "pattern_file": PatternFile,
    "term_side": TermSide,
    "dictionaries": Dictionaries,
    "encoder": Encoder,
    "aligner": Aligner,
    "settings": Settings,
    "model": Model,
    "source_pipeline": SourcePipeline,
    "target_pipeline": TargetPipeline,
    "columns": Columns,
    "encoding": Encoding,
    "threads": Threads,
    "scheduler": Scheduler,
}


def with_shared(
    *left_out: str, many_targets: bool = False, needs_input: bool = True
) -> Callable[[Command], Command]:
    """Give a command the shared options. It gets them as a `Job` and a scheduler's address."""
    keyword = partial(Parameter, kind=Parameter.KEYWORD_ONLY)
    shared = [
        keyword("inputs", annotation=Inputs, default=Parameter.empty if needs_input else None)
    ] + [
        keyword(name, annotation=kind, default=False if get_args(kind)[0] is bool else None)
        for name, kind in (_SHARED | ({"target_lang": TargetLangs} if many_targets else {})).items()
        if name not in left_out
    ]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def unpacked(**values: Any) -> None:
            given = {p.name: values.pop(p.name) for p in shared}
            given["inputs"] = given["inputs"] or []
            set_threads(given.pop("threads"))
            given["columns"] = split_columns(given["columns"])
            given["settings"] = parse_settings(
                given["settings"], given.pop("encoder"), given.pop("dictionaries")
            )
            scheduler = given.pop("scheduler")
            command(Job(**given), scheduler, **values)

        _, _, *own = signature(command).parameters.values()
        listed = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in (*own, *shared)]
        unpacked.__signature__ = Signature(listed)  # type: ignore[attr-defined]
        unpacked.__annotations__ = {p.name: p.annotation for p in listed}
        return unpacked

    return decorate
