"""Whether a use of a term is a noun or a verb. In labels and commands, one tag is not enough."""

from typing import Literal

from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import Analyser
from .aligned_pair import AlignedPair, Token
from .terms import Occurrence
from .words import Offsets

# ANY is for a use that may be either. OTHER is for a verb that a particle makes another verb.
UseClass = Literal["NOUN", "VERB", "ANY", "OTHER"]
_NOUNS, _VERBS = ("NOUN", "PROPN"), ("VERB", "AUX")


def _tag(tokens: list[Token], n: int) -> str:
    return tokens[n].word.tag if 0 <= n < len(tokens) else "PUNCT"


def _is_participle(token: Token) -> bool:
    return "=Ger" in token.word.morph or "=Part" in token.word.morph


def _is_subject(tokens: list[Token], n: int) -> bool:
    """Return whether token n is a subject, as in "Download failed" or "Download is complete"."""
    if _tag(tokens, n + 1) != "VERB":
        return _tag(tokens, n + 1) == "AUX"
    return tokens[n + 1].form.endswith("ed") and _tag(tokens, n + 2) not in (*_NOUNS, "ADJ")


def _has_particle(tokens: list[Token], n: int, lang: str) -> bool:
    """Return whether a particle follows: "Set up the printer", but not "Save in the folder"."""
    if n + 1 == len(tokens) or grammar_of(lang).joins_words:
        return False
    is_stranded = _tag(tokens, n + 1) in ("ADP", "ADV") and tokens[n + 1].form in ("in", "on")
    is_stranded &= _tag(tokens, n + 2) in ("PUNCT", "ADP", "PART", "CCONJ", "ADV")
    return is_stranded or tokens[n + 1].form in grammar_of(lang).particles


def _is_translated_as_verb(pair: AlignedPair, used: Offsets | None, target: Analyser) -> bool:
    text = pair.target[slice(*used)] if used else ""
    is_order = bool(used) and pair.target.startswith(f"{text} Sie ")
    return is_order or (bool(text) and target.is_infinitive(text))


def class_of_use(
    pair: AlignedPair, occurrence: Occurrence, used: Offsets | None, target: Analyser
) -> UseClass:
    """Return the part of speech of one use of a term, from its tags and its translation.

    used: The offsets of its translation.
    target: The analyser of the target language.
    """
    tokens, (first, *others) = pair.sources, pair.places(occurrence.span)
    tag, is_command = _tag(tokens, first), _tag(tokens, first - 1) == "PUNCT" and not first
    if others:
        return "VERB" if occurrence.is_conjugated else "ANY"
    if (tag in _VERBS or is_command) and _has_particle(tokens, first, pair.source_lang):
        return "OTHER"
    if occurrence.is_conjugated:
        return "VERB"
    if sum(token.word.tag != "PUNCT" for token in tokens) == 1:  # no tagger can tell a lone word
        text = pair.target[slice(*used)].lower() if used else ""
        return "VERB" if tag in _VERBS and text and target.is_infinitive(text) else "ANY"
    if is_command:
        if _is_subject(tokens, first):
            return "NOUN"
        if _is_translated_as_verb(pair, used, target):
            return "VERB"
    if tag in _VERBS:
        # Participles and gerunds are terms as often as not: "billing", "blocked".
        is_object = first == 1 and _tag(tokens, 2) == "PUNCT" and tokens[first].form.endswith("s")
        return "ANY" if _is_participle(tokens[first]) or is_object else "VERB"
    # With a capital it may be a quoted label, as in "Click the Edit button".
    is_label = is_command or tokens[first].word.text.istitle()
    return "NOUN" if tag in _NOUNS and not is_label else "ANY"
