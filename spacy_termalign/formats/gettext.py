"""gettext catalogues: PO, and compiled as MO. The source is English unless something says not.

polib refuses files that gettext takes, such as those with "#comment" or "domain" lines, and reads
cut-off ones without a word, so both formats are parsed here.
"""

import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from ..lang.codes import UNKNOWN, normal_tag, recognise, same_language
from ..reporting import TermalignError
from .file_languages import language_in_name
from .files import byte_chunks, fault
from .multilingual import bilingual
from .pairs import FUZZY, UNTRANSLATED, Contents, Languages, Segment
from .text.decoding import TextFile, clean, codec_name

MO_MARKS = b"\xde\x12\x04\x95", b"\x95\x04\x12\xde"
_STRING = r'"((?:[^"\\]|\\.)*+)"'
_LINE = re.compile(rf"(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)?((?:\s*{_STRING})*+)")
_ESCAPES = dict(zip("ntrfvab", "\n\t\r\f\v\a\b", strict=True))
# In place of a translation, these hold the translators' names.
_CREDITS = "translator-credits", "translator_credits", "Your names", "Your emails"
_ARABIC_FORMS = 6  # zero, one, two, few, many, other


@dataclass
class _Message:
    line: int
    sources: list[str] = field(default_factory=list)  # the singular, and perhaps the plural
    targets: list[str] = field(default_factory=list)
    skip: str | None = None


def _unescape(strings: str) -> str:
    text = "".join(re.findall(_STRING, strings))
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), text)


def _po_messages(file: TextFile) -> Iterator[_Message]:
    message, is_fuzzy = _Message(1, [""], [""]), False
    texts = message.targets  # strings before any keyword are taken for a header
    for number, line in enumerate(file.lines(), 1):
        line = line.replace("\xa0", " ").strip(" \t\ufeff")
        if re.match(r"#~\s*msgid\s", line):
            yield _Message(number, ["~"], ["~"], "an obsolete message")
            is_fuzzy = False
        if line.startswith(("#", "domain ")) or not clean(line):
            is_fuzzy |= line.startswith("#,") and "fuzzy" in line
            continue
        match = _LINE.fullmatch(line)
        if not match or (match[1] == "msgid" and not message.targets):
            raise fault(file.path, number, "this is not valid PO, or it is cut off.")
        if match[1] == "msgid":
            yield message
            message, is_fuzzy = _Message(number, skip=FUZZY if is_fuzzy else None), False
        if keyword := match[1]:
            texts = (
                []
                if keyword == "msgctxt"
                else message.targets
                if "str" in keyword
                else message.sources
            )
            texts.append("")
        texts[-1] += _unescape(match[2])
    if not message.targets:
        raise fault(file.path, message.line, "this message is cut off.")
    yield message


def _mo_messages(file: TextFile) -> Iterator[_Message]:
    data = b"".join(byte_chunks(file.path))
    declared = re.search(rb"Content-Type:[^\n]*charset=([\w-]+)", data)
    encoding = file.encoding or (declared and codec_name(declared[1].decode())) or "utf-8"
    try:
        order = "<>"[MO_MARKS.index(data[:4])]
        count, *tables = struct.unpack_from(f"{order}3I", data, 8)
        sides = []
        for table in tables:
            places = struct.unpack_from(f"{order}{2 * count}I", data, table)
            spans = list(zip(places[1::2], places[::2], strict=True))
            if sum(places[::2]) > len(data) or any(sum(span) >= len(data) for span in spans):
                raise ValueError
            sides.append([data[start : start + size].decode(encoding) for start, size in spans])
    except (UnicodeDecodeError, LookupError):
        raise fault(file.path, None, f"this is not {encoding}. Name its --encoding.") from None
    except (ValueError, struct.error):
        raise fault(file.path, None, "this is no MO file, or it is cut off or damaged.") from None
    for number, (source, target) in enumerate(zip(*sides, strict=True), 1):
        yield _Message(number, source.rpartition("\x04")[2].split("\0"), target.split("\0"))


def _segments(messages: Iterable[_Message]) -> Iterator[Segment]:
    for message in messages:
        forms = message.targets
        places = (1, 3) if len(forms) == _ARABIC_FORMS else (0, min(1, len(forms) - 1))
        for source, place in zip(
            message.sources if message.sources[0] else (), places, strict=False
        ):
            is_missing = not forms[place].strip() or source in _CREDITS
            yield Segment(
                message.line,
                source,
                forms[place],
                skip=UNTRANSLATED if is_missing else message.skip,
            )


def _tag(name: str) -> str | None:
    try:
        return normal_tag(re.split("[@.]", name)[0])
    except TermalignError:
        return None


def _contents(path: Path, messages: Iterator[_Message], wanted: Languages) -> Contents:
    header: dict[str, str] = {}
    for message in messages:
        if message.sources[0]:
            messages = chain([message], messages)
            break
        header |= dict(re.findall(r"^([\w-]+): *(.*)", message.targets[0], re.MULTILINE))
    in_path = language_in_name(Path(re.sub(r"\.[pm]ot?(\.gz)?$", "", path.name)))
    if path.absolute().parent.name == "LC_MESSAGES":
        in_path = _tag(path.absolute().parent.parent.name)
    team = recognise(header.get("Language-Team", "").partition("<")[0])
    target = _tag(header.get("Language", "")) or in_path or team or UNKNOWN
    source = _tag(header.get("X-Source-Language", ""))
    if source is None:
        is_turned = target != UNKNOWN and same_language(wanted.source, target)
        source = wanted.target if is_turned and wanted.source != wanted.target else wanted.source
    declared = Languages("en" if source == UNKNOWN else source, target)
    return bilingual(path, _segments(messages), declared, wanted)


def read_po(file: TextFile, wanted: Languages) -> Contents:
    return _contents(file.path, _po_messages(file), wanted)


def read_mo(file: TextFile, wanted: Languages) -> Contents:
    return _contents(file.path, _mo_messages(file), wanted)
