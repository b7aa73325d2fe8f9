"""WordNet Domains, and the words of each synset: from OMW .tab files, or from NLTK's data.

NLTK only finds the files. Its reader needs a `lexnames` file that not every copy of WordNet has,
and takes any copy's offsets for those of 3.0, which Debian's verbs are not.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...lang.casing import normal_form
from ...lang.codes import base_language, three_letter_code
from ...reporting import TermalignError, logger
from ..files import fault
from ..text.decoding import TextFile

DOMAINS_URL = (
    "https://raw.githubusercontent.com/morungos/lifted-wordnet-domains/"
    "8e078dd49db4a1be17e36c2699771263c56e1b64/wordnet-domains-3.2-wordnet-3.0.txt"
)
_SYNSET = re.compile(r"\d{8}-[nvasr]")
_NO_DOMAIN = "factotum"
_PARTS_OF_SPEECH = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}
# With fewer of a domains file's synsets than this, a copy of WordNet counts its offsets otherwise.
_SAME_VERSION = 0.9
_OMW_PACKAGES = "omw-2.0", "omw-1.4"
# Where OMW's folder and code for a language are not both its three-letter code.
_OMW_NAMES = {
    **{"ar": "arb/arb", "ms": "msa/zsm", "id": "msa/ind", "sq": "als/als", "zh": "cow/cmn"},
    **{"ca": "mcr/cat", "es": "mcr/spa", "eu": "mcr/eus", "gl": "mcr/glg", "lt": "slk/lit"},
    **{"nb": "nor/nob", "nn": "nor/nno"},
}

Sense = tuple[str, str]  # a synset, and a word that has it


def _synset(key: str) -> str:
    return key.replace("-s", "-a")  # a satellite is an adjective


def _read_labels(path: Path) -> tuple[dict[str, set[str]], list[Sense]]:
    """Lines of `synset domain…`, or of `synset lemma#pos#sense domain…`."""
    labels, senses = defaultdict(set), []
    for number, line in enumerate(TextFile(path).lines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        key, *rest = line.split()
        if rest and "#" in rest[0] and key[:-1] == "-":  # a sense that 3.0 has no synset for
            key = rest[0]
        elif not _SYNSET.fullmatch(key) or not rest or re.fullmatch(r"(\w+:)?lemma", rest[0]):
            raise fault(path, number, "WordNet Domains has lines like '00006484-n biology'.")
        if "#" in rest[0]:
            senses.append((_synset(key), rest.pop(0).partition("#")[0]))
        labels[_synset(key)].update(set(rest) - {_NO_DOMAIN})
    if not any(labels.values()):
        raise fault(path, None, "there are no domains in it.")
    return dict(labels), senses


def _tab_senses(name: Path, lines: Iterable[str], lang: str) -> Iterator[Sense]:
    for number, line in enumerate(lines, 1):
        cells = line.strip().split("\t")
        if number == 1 and line.startswith("#") and len(cells) > 1:
            code = cells[1].strip()
            if (
                len(code) == 3
                and code != _omw_name(lang)[1]
                and base_language(code) != base_language(lang)
            ):
                raise fault(name, None, f"this wordnet is for {code}, not for {lang}.")
        if not line.strip() or line.startswith("#"):
            continue
        if len(cells) < 2 or not _SYNSET.fullmatch(cells[0]):
            raise fault(name, number, "an OMW file has a synset, 'lemma' and a word, between tabs.")
        if len(cells) > 2 and cells[1].endswith("lemma") and cells[2] not in ("GAP!", "PSEUDOGAP!"):
            yield _synset(cells[0]), cells[2]


def _nltk_lines(resource: str) -> list[str] | None:
    import nltk

    try:
        with nltk.data.find(f"corpora/{resource}").open() as file:
            return str(file.read().decode("utf8")).splitlines()
    except LookupError:
        return None


def _omw_name(lang: str) -> list[str]:
    code = three_letter_code(lang)
    return _OMW_NAMES.get(base_language(lang), f"{code}/{code}").split("/")


def _nltk_omw(lang: str, side: str) -> Iterator[Sense]:
    folder, code = _omw_name(lang)
    for package in _OMW_PACKAGES:
        resource = f"{package}/{folder}/wn-data-{code}.tab"
        if lines := _nltk_lines(resource):
            return _tab_senses(Path(resource), lines, lang)
    raise TermalignError(
        f"The feature 'domains' needs a wordnet for {lang}. If the Open Multilingual Wordnet has "
        f"one: python -m nltk.downloader omw-1.4. Or give a file: --set domains.{side}_wordnet=FILE"
    )


def _nltk_english(path: Path, synsets: Iterable[str]) -> list[Sense]:
    senses = []
    wanted = Counter(synset[-1] for synset in synsets)
    for tag, part in _PARTS_OF_SPEECH.items():
        if (lines := _nltk_lines(f"wordnet/index.{part}")) is None:
            raise TermalignError(
                f"{path} names no words, so it needs WordNet: python -m nltk.downloader wordnet"
            )
        rows = (line.split() for line in lines if not line.startswith(" "))
        found = [(f"{offset}-{tag}", row[0]) for row in rows for offset in row[-int(row[2]) :]]
        if (
            len({synset for synset, _ in found}.intersection(synsets))
            >= _SAME_VERSION * wanted[tag]
        ):
            senses += found
        elif tag == "n":
            raise fault(
                path, None, "its synsets are not those of NLTK's WordNet. Both must be 3.0."
            )
        else:
            logger.warning(f"{path}: NLTK's WordNet has other {part} offsets; those are left out.")
    return senses


def read_domains(
    path: Path | None, languages: tuple[str, str], wordnets: tuple[Path | None, Path | None]
) -> list[dict[str, list[int]]]:
    """Return, for each side, a map from words to the ids of their WordNet domains.

    path: The WordNet Domains file.
    wordnets: Each side's OMW .tab file. Without one, the words come from NLTK's data, or for
        English from the domains file if it names them.
    """
    if path is None or not path.exists():
        missing = f", and there is no {path}" if path else ""
        raise TermalignError(
            f"The feature 'domains' needs the WordNet Domains file{missing}. Get it with "
            f"curl -Lo domains.txt {DOMAINS_URL} and add --set domains.path=domains.txt"
        )
    labels, english = _read_labels(path)
    numbers = {name: n for n, name in enumerate(sorted(set().union(*labels.values())))}
    sides = []
    for lang, wordnet, side in zip(languages, wordnets, ("source", "target"), strict=True):
        senses: Iterable[Sense]
        if wordnet:
            senses = _tab_senses(wordnet, TextFile(wordnet).lines(), lang)
        elif base_language(lang) == "en":
            senses = english or _nltk_english(path, labels)
        else:
            senses = _nltk_omw(lang, side)
        words: dict[str, set[int]] = defaultdict(set)
        for synset, word in senses:
            if labels.get(synset) and not re.search("[ _]", word):
                words[normal_form(word)].update(map(numbers.__getitem__, labels[synset]))
        if not words:
            raise fault(
                path, None, f"no {lang} word has any of its synsets. They must be WordNet 3.0's."
            )
        sides.append({word: sorted(found) for word, found in words.items()})
    return sides
