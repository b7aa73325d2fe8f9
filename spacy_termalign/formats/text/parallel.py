"""Two files in which each line translates the same line of the other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...lang.codes import is_english
from ...reporting import TermalignError, counted
from ..base import Input
from ..file_names import language_in_name, languages_in_name
from ..files import fault, shown
from ..pairs import Languages, Segment
from ..unread import UNKNOWN_STRUCTURE, are_keyed_lines
from .decoding import TextFile


class ParallelFiles(Input):
    def __init__(self, source: TextFile, target: TextFile) -> None:
        self.file, self.target_file = source, target

    @property
    def name(self) -> str:
        return f"{shown(self.file.path)} and {shown(self.target_file.path)}"

    @property
    def named_languages(self) -> Languages | None:
        one, other = language_in_name(self.file.path), language_in_name(self.target_file.path)
        return Languages(one, other) if one and other and one != other else None

    def pairs(self) -> Iterator[Segment]:
        source, target = self.file, self.target_file
        sources, targets = list(source.lines()), list(target.lines())
        if are_keyed_lines(sources, targets):
            raise fault(source.path, None, UNKNOWN_STRUCTURE)
        for longer, shorter in ((sources, targets), (targets, sources)):
            while len(longer) > len(shorter) and not longer[-1].strip():
                longer.pop()
        if len(sources) != len(targets):
            raise TermalignError(
                f"{source.path} has {counted(len(sources), 'line')} and {target.path} has "
                f"{len(targets):,}. Line-parallel files must have the same number. To align two "
                "documents, use 'termalign sentences'."
            )
        pairs = zip(sources, targets, strict=True)
        return (Segment(number, *pair) for number, pair in enumerate(pairs, 1))


def parallel_files_among(files: Iterable[TextFile], *, loosely: bool) -> list[ParallelFiles]:
    """Pair the files named as OPUS does, like "x.de-en.de" and "x.de-en.en", English first.

    loosely: Whether "x.de" and "x.en" will do. Among other files, "x.pl" and "x.sh" are scripts.
    """
    groups = defaultdict(list)
    for file in files:
        pair, language = languages_in_name(file.path), language_in_name(file.path)
        if language and (language in pair if pair else loosely):
            stem = file.path.name.lower().replace("_", "-").rpartition(language.lower())[0]
            groups[file.path.parent, stem].append((not is_english(language), file.path, file))
    ordered = (sorted(group, key=lambda x: x[:2]) for group in groups.values() if len(group) == 2)
    return [ParallelFiles(source[2], target[2]) for source, target in ordered]
