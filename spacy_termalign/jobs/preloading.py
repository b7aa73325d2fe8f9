"""Loading what later passes need, while forks work on the first.

Otherwise each process would load it for itself, at the same time, in the middle of a pass.
"""

import gc
from contextlib import ExitStack
from functools import partial
from importlib import import_module

from spacy.language import Language

from ..components.hmm import HmmAligner
from ..components.target import target_maker
from ..execution.forking import can_fork, in_background
from ..execution.threads import count_threads
from ..lang import english
from ..lang.codes import is_english
from ..lang.frequencies import general_frequencies
from ..lang.lexicon import load_lexicon


def _compile_beside(aligner: HmmAligner, background: ExitStack) -> None:
    """The decoder takes half of a first run's compilation, and is needed last."""
    from ..aligners.hmm.decoders import compile_decoder
    from ..aligners.hmm.term_spans import translate_terms
    from ..numeric.kernel import was_compiled

    if count_threads() > 1 and can_fork() and not was_compiled(translate_terms):
        background.enter_context(in_background(partial(compile_decoder, aligner.search)))


def preload_compiler() -> None:
    from ..numeric.kernel import start_compiler

    start_compiler()


def preload_for_terms(nlp: Language, background: ExitStack) -> None:
    """background: Ends what is left running."""
    for _, component in nlp.pipeline:
        if isinstance(component, HmmAligner):
            _compile_beside(component, background)
    languages = target_maker(nlp).languages
    for lang, other in (languages, languages[::-1]):
        if is_english(lang):
            load_lexicon(other)


def preload_for_glossary(languages: tuple[str, str]) -> None:
    import_module("scipy.optimize")
    if any(map(is_english, languages)):
        english.word_frequencies()
        general_frequencies("en")


def forget_language() -> None:
    """Between the languages of one job, so that their lexicons do not add up."""
    load_lexicon.cache_clear()
    gc.collect()  # objects that cache their own methods hold on to a lexicon in a cycle
