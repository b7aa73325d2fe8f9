"""Reading pairs from any supported input: which languages, and what is left out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..lang.codes import UNKNOWN, normal_tag, same_language
from ..lang.identification import SAMPLED_PAIRS, is_in_script_of, warn_of_wrong_languages
from ..lang.variants import fits, is_bare
from ..reporting import TermalignError, logger
from .collection import Collection, Part
from .file_languages import is_reversed
from .inputs import FORMATS, Input, inputs_of
from .pairs import Languages, NoTranslationError, OtherLanguageError, Pair, Pairs, Segment
from .selection import select
from .text.decoding import TextFile
from .text.records import SPANS


def _turned(name: str, segment: Segment) -> Segment:
    if segment.terms is not None:
        raise TermalignError(
            f"{name}, line {segment.line}: its terms mark the source, so the languages can't be "
            "taken the other way round."
        )
    # Nor would its spans be on the right side.
    fields = {name: x for name, x in (segment.fields or {}).items() if name != SPANS}
    return segment.turned()._replace(fields=fields)


class Directed(NamedTuple):
    """An input's segments with the wanted source first.

    languages: What is then known of them.
    stated: What the input itself says of them.
    """

    segments: Iterable[Segment]
    languages: Languages
    stated: Languages = Languages()


def directed(given: Input, wanted: Languages, *, is_first: bool) -> Directed:
    """What the user says overrides a file's name, but files must agree with each other."""
    segments, declared, is_target_assumed = given.read(wanted)
    if declared:
        stated = Languages(declared.source) if is_target_assumed else declared
        return Directed(segments, declared.filled_from(wanted), stated)
    if not (named := given.named):
        return Directed(segments, wanted)
    read_as = wanted
    problem = f"{given.name}: the name says {'-'.join(named)}, not {'-'.join(wanted)}"
    if is_reversed(named, wanted):
        read_as = Languages(*wanted[::-1])
        named, segments = Languages(*named[::-1]), map(partial(_turned, given.name), segments)
    if all(
        UNKNOWN in (ours, theirs)
        or fits(ours, theirs)
        or (is_bare(theirs) and same_language(ours, theirs))
        for ours, theirs in zip(wanted, named, strict=True)
    ):
        return Directed(segments, wanted.filled_from(named), named)
    if not is_first:
        raise OtherLanguageError(f"{problem}. Read one language pair at a time.")
    logger.warning(f"{problem}; reading it as {'-'.join(read_as)}.")
    return Directed(segments, wanted)


def _with_scripts_checked(
    name: str, pairs: Sequence[Pair], found: Directed, wanted: Languages
) -> Directed:
    """Plain "zh" stands for "zh-TW" only if its text is in Traditional characters."""
    for side, (ours, theirs) in enumerate(zip(wanted, found.stated, strict=True)):
        if UNKNOWN not in (ours, theirs) and same_language(ours, theirs) and not fits(ours, theirs):
            if not is_in_script_of([pair[side] for pair in islice(pairs, SAMPLED_PAIRS)], ours):
                raise OtherLanguageError(
                    f"{name}: its {theirs} text is not in the script of {ours}."
                )
            tag = {Languages._fields[side]: ours}
            found = found._replace(
                languages=found.languages._replace(**tag), stated=found.stated._replace(**tag)
            )
    return found


def read(
    *paths: str | Path,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    columns: Sequence[str | int] | None = None,
    verbatim: bool = False,
    located: bool = False,
) -> Pairs:
    """Read the pairs of files, folders and zip archives, or of "-" for standard input.

    source_lang, target_lang: The languages, where a file or its name does not settle them.
    encoding: For files that are not Unicode, where their code page can't be told.
    columns: A table's source and target columns, by their headings or their numbers from 1.
    verbatim: Keep every pair as it stands, even with an empty side. Otherwise such pairs and
        copied sources are skipped, and markup, placeholders and odd spaces are tidied away.
    located: Read for `check`: note each pair's file, line and id, and also keep empty
        translations, copied sources and translations that await review.
    """
    if not paths:
        raise TermalignError(f"Name a file to read: {FORMATS}.")
    chosen = [str(column).strip() for column in columns or ()]
    if columns is not None and (len(chosen) != 2 or chosen[0] == chosen[1]):
        raise TermalignError(
            "Name two columns, the source's and the target's, as in --columns 2,3."
        )
    asked = Languages(*(normal_tag(tag) if tag else UNKNOWN for tag in (source_lang, target_lang)))
    files = (TextFile(Path(path), encoding, asked, chosen) for path in paths)
    return read_inputs(inputs_of(files, asked), asked, verbatim=verbatim, located=located)


def read_inputs(
    inputs: Iterable[Input], asked: Languages, *, verbatim: bool, located: bool
) -> Pairs:
    collection = Collection(asked)
    for given in inputs:
        is_picking = given.in_folder and asked.target != UNKNOWN
        wanted, skipped = asked.filled_from(collection.languages), Counter[str]()
        try:
            found = directed(given, wanted, is_first=not collection.parts and not is_picking)
            pairs = select(given.name, found.segments, skipped, verbatim=verbatim, located=located)
            found = _with_scripts_checked(given.name, pairs, found, wanted)
        except (NoTranslationError, OtherLanguageError) as error:
            if isinstance(error, OtherLanguageError) and not is_picking:
                raise
            collection.pass_over(error, skipped)
        else:
            collection.add(Part(given.name, *found[1:], skipped, is_picking), pairs)
    result = collection.chosen()
    warn_of_wrong_languages(result, (result.source_lang, result.target_lang))
    return result
