"""From any number of Docs to a text in partitions."""

from collections.abc import Callable, Iterable, Sequence

from spacy.tokens import Doc

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus, cut
from ..execution.local import LocalExecutor
from .storage import stored


def _characters(doc: Doc) -> int:
    last = doc[-1:]
    return (last.end_char if len(doc) else 0) + len(stored(doc).get("target_text", ""))


def in_partitions(
    docs: Iterable[Doc], convert: Callable[[Sequence[Doc]], Corpus]
) -> PartitionedCorpus:
    """Cut a stream of Docs into batches, and `convert` each to a partition of a corpus.

    The Docs are read once, in this process, and are not kept.
    """
    return PartitionedCorpus.of(LocalExecutor(), map(convert, cut(docs, _characters)))
