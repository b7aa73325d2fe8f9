"""What the word lists of spacy-lookups-data add to the tagger: lemmas, and a second opinion.

The treebank has little technical text, so the network guesses at its nouns by their endings, and
takes the verb that opens an instruction for a noun.
"""

from enum import IntEnum

from spacy.lang.en.stop_words import STOP_WORDS

from .english import listed_words, word_table

_OTHER_TAGS = ("ADJ", "ADV", "VERB")
_LISTED_TAGS = ("NOUN", *_OTHER_TAGS)
_BASE_FEATURES = ("Number=Sing", "VerbForm=Inf", "Degree=Pos", "Mood=Imp")


class Place(IntEnum):
    """Where a word stands in its sentence, as far as that helps to correct its tag."""

    INSIDE = 0
    OPENING = 1  # the first word of a sentence
    COMMAND = 2  # the same, before an article
    AFTER_ARTICLE = 3
    IN_COMPOUND = 4  # after an article and nouns, and before no article


def _candidates(word: str, tag: str) -> list[str]:
    rules = word_table("lemma_rules").get(tag, ())
    stripped = (word.removesuffix(old) + new for old, new in rules if word.endswith(old))
    return list(filter(None, stripped))


def _listed_lemma(word: str, tag: str) -> str | None:
    """The lemma of an inflected word, if the lists know it."""
    irregular = word_table("lemma_exc").get(tag, {}).get(word)
    regular = (lemma for lemma in _candidates(word, tag) if lemma in listed_words(tag))
    # Of "ax" and "axis" for "axes", the more special one is the term.
    return irregular[-1] if irregular else next(regular, None)


def _can_be(word: str, tag: str) -> bool:
    return word in listed_words(tag) or _listed_lemma(word, tag) is not None


def _is_noun(word: str, tag: str, place: Place) -> bool:
    """Whether a word that was taken for a verb, adjective or adverb must be a noun."""
    if place == Place.IN_COMPOUND and (tag != "VERB" or word.endswith("ing")):
        return word in listed_words("NOUN") and word not in STOP_WORDS  # "the ball joint"
    if word.endswith(("ing", "ed")):
        return False
    if place == Place.AFTER_ARTICLE and (tag == "VERB" or not _can_be(word, tag)):
        return word in listed_words("NOUN") or word in listed_words("VERB")  # "the commit message"
    could_be_other = any(_can_be(word, other) for other in _OTHER_TAGS)
    return word in listed_words("NOUN") and not (
        could_be_other or word.endswith(("er", "est", "s"))
    )


def _is_verb(text: str, place: Place) -> bool:
    """Whether a word that was taken for a noun must be a verb."""
    word = text.lower()
    is_label = place in (Place.INSIDE, Place.IN_COMPOUND) and text != word
    if is_label or place == Place.AFTER_ARTICLE or word.endswith(("ing", "ed")):
        return False
    could_be_other = _can_be(word, "NOUN") or _can_be(word, "ADJ")
    return _can_be(word, "VERB") and (place == Place.COMMAND or not could_be_other)


def correct_tag(text: str, tag: str, morph: str, place: Place) -> tuple[str, str]:
    """Return a word's tag and morphology: the tagger's, unless the word lists rule them out."""
    if text.isspace():
        return "SPACE", ""
    if tag in _OTHER_TAGS and _is_noun(text.lower(), tag, place):
        return "NOUN", "Number=Sing"
    if tag in ("NOUN", "PROPN") and _is_verb(text, place):
        if text.lower() in listed_words("VERB"):
            return "VERB", "Mood=Imp|VerbForm=Fin"
        return "VERB", "Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin"
    return tag, morph


def lemmatize(text: str, tag: str, morph: str) -> str:
    """Return the lemma of an English word, given its universal tag and morphology."""
    word = text.lower()
    is_base = any(feature in morph for feature in _BASE_FEATURES)
    if tag in ("NOUN", "PROPN") and len(text) > 2 and text[-1] == "s" and text[:-1].isupper():
        return text[:-1]  # "CRLs"
    if tag == "PROPN":
        # Most plural "names" are nouns in a heading.
        lemma = lemmatize(word, "NOUN", morph)
        return text[: len(lemma)] if word.startswith(lemma) else lemma.capitalize()
    if tag in ("AUX", "VERB"):
        tag, is_base = "VERB", "Tense=Past" not in morph and word in listed_words("VERB")
    if tag == "NOUN" and word.endswith("s") and word not in listed_words("NOUN"):
        is_base = is_base and not _listed_lemma(word, tag)  # "discs" is plural, whatever its tag
    if is_base or tag not in _LISTED_TAGS:
        return word
    if listed := _listed_lemma(word, tag):
        return listed
    if word in listed_words(tag):
        return word
    # For an unlisted word, such as "coronaviruses", the rule with the longest ending fits best.
    guesses = _candidates(word, tag)
    if tag == "NOUN" and word.endswith(("sses", "uses", "xes", "ches", "shes", "ies")):
        return min(guesses, key=len)
    return guesses[0] if guesses else word


def reanalyse(form: str, tag: str) -> tuple[str, str]:
    """Return the lemma and the morphology of a word that is given another tag."""
    if tag == "ADJ":
        return form, ""
    is_plural = tag == "NOUN" and form.endswith("s") and not form.endswith(("ss", "us", "is"))
    morph = "" if tag == "VERB" else "Number=Plur" if is_plural else "Number=Sing"
    return lemmatize(form, tag, morph), morph
