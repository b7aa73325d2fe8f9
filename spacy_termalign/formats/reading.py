"""Reading pairs from any supported input: which languages, and what is left out."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from ..execution.spool import SpooledList
from ..lang.codes import UNKNOWN, normal_tag, same_language
from ..lang.identification import SAMPLED_PAIRS, is_in_script_of, warn_of_wrong_languages
from ..lang.variants import fits, is_bare, is_equivalent
from ..reporting import TermalignError, counted, logger
from .base import Input
from .file_languages import Sides
from .inputs import FORMATS, inputs_of
from .pairs import Languages, NoTranslationError, OtherLanguageError, Pair, Pairs
from .selection import select
from .text.decoding import TextFile
from .variants import Part, in_one_variant

_FILES_NAMED = 3


def _with_scripts_checked(
    name: str, pairs: Sequence[Pair], found: Sides, wanted: Languages
) -> Sides:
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
    files, asked = files_to_read(paths, (source_lang, target_lang), encoding, columns)
    return read_inputs(inputs_of(files, asked), asked, verbatim=verbatim, located=located)


def files_to_read(
    paths: Sequence[str | Path],
    languages: tuple[str | None, str | None],
    encoding: str | None,
    columns: Sequence[str | int] | None,
) -> tuple[Iterator[TextFile], Languages]:
    """Check the arguments of `read`, and give its files with the languages that were asked for."""
    if not paths:
        raise TermalignError(f"Name a file to read: {FORMATS}.")
    chosen = [str(column).strip() for column in columns or ()]
    if columns is not None and (len(chosen) != 2 or chosen[0] == chosen[1]):
        raise TermalignError(
            "Name two columns, the source's and the target's, as in --columns 2,3."
        )
    asked = Languages(*(normal_tag(tag) if tag else UNKNOWN for tag in languages))
    return (TextFile(Path(path), encoding, asked, chosen) for path in paths), asked


def _first_languages(parts: Sequence[Part]) -> Languages:
    """Those of the first input that names any."""
    known = (part.sides.languages for part in parts if UNKNOWN not in part.sides.languages)
    return next(known, parts[-1].sides.languages if parts else Languages())


def _report_left_out(reasons: Sequence[TermalignError], *, is_all: bool) -> None:
    if is_all:
        first = next((x for x in reasons if not isinstance(x, OtherLanguageError)), reasons[0])
        if n_others := len(reasons) - 1:
            first.args = (f"{first} Nor was anything read from {counted(n_others, 'other file')}.",)
        raise first
    for reason in reasons[:_FILES_NAMED]:
        logger.warning(f"Left out {reason}")
    if n_more := len(reasons[_FILES_NAMED:]):
        logger.warning(f"Left out {counted(n_more, 'more file')} without this translation.")


def read_inputs(
    inputs: Iterable[Input], asked: Languages, *, verbatim: bool, located: bool
) -> Pairs:
    """Read inputs into one `Pairs`. The options are those of `read`.

    Each is read in the languages that were asked for, or else in those of the first.
    """
    parts, pairs = list[Part](), SpooledList[Pair]()
    left_out, skipped_there = list[TermalignError](), Counter[str]()
    for given in inputs:
        is_picked = given.file.in_folder and asked.target != UNKNOWN
        wanted, skipped = asked.filled_from(_first_languages(parts)), Counter[str]()
        try:
            sides = given.choose(wanted, overrules_name=not parts and not is_picked)
            own = select(
                given.name, given.segments(sides), skipped, verbatim=verbatim, located=located
            )
            sides = _with_scripts_checked(given.name, own, sides, wanted)
        except NoTranslationError as error:
            left_out.append(error)
            skipped_there += skipped
        except OtherLanguageError as error:
            if not is_picked:
                raise
            left_out.append(error)
        else:
            parts.append(Part(given.name, sides, len(own), skipped, is_picked))
            if pairs:
                pairs.extend(own)
            else:
                pairs = own  # which saves copying a large one
    has_other_languages = any(isinstance(error, OtherLanguageError) for error in left_out)
    parts, pairs, unfit = in_one_variant(
        parts, pairs, asked, has_other_languages=has_other_languages
    )
    _report_left_out(unfit + left_out, is_all=not parts)
    for ours, theirs in zip(asked, parts[0].sides.stated, strict=True):
        if theirs != UNKNOWN and not is_bare(ours) and not is_equivalent(ours, theirs):
            logger.warning(f"There is no {ours} text, so {theirs} was read.")
    result = Pairs(*_first_languages(parts), pairs, sum((x.skipped for x in parts), skipped_there))
    warn_of_wrong_languages(result, (result.source_lang, result.target_lang))
    return result
