"""Turn translated text into a bilingual glossary, with word and term alignment for spaCy."""

from .alignment.setting import set_alignment
from .alignment.views import Alignment, Bead, Link
from .components import callbacks as _callbacks  # noqa: F401
from .components import factories as _factories  # noqa: F401
from .components.building import blank
from .components.pipeline import pair_docs
from .display.docs import render
from .formats.pairs import Pairs
from .formats.reading import read
from .glossary.glossary import Glossary
from .glossary.records import Entry
from .jobs import align, extract, train
from .models.corpus import Word
from .models.parallel import set_threads
from .reporting import TermalignError

__all__ = [
    "Alignment",
    "Bead",
    "Entry",
    "Glossary",
    "Link",
    "Pairs",
    "TermalignError",
    "Word",
    "align",
    "blank",
    "extract",
    "pair_docs",
    "read",
    "render",
    "set_alignment",
    "set_threads",
    "train",
]
