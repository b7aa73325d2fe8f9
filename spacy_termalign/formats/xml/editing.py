"""Editing an XML file's text, so that all else is copied byte for byte."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from copy import copy
from typing import NamedTuple

from lxml import etree

from ...reporting import TermalignError
from ..files import Member, fault
from ..text.decoding import TextFile, codec_name
from .elements import Element, whole_tree

# Comments and the like are matched too, so that nothing inside them is taken for a tag.
_MARKUP = re.compile(
    r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>"
    r"""|<![A-Z](?:[^>\["']++|"[^"]*+"|'[^']*+')*+[>\[]"""  # a declaration, or the start of a DTD
    r"""|<(?P<closes>/)?(?P<name>[^\s!?/>]++)(?:[^>"']++|"[^"]*+"|'[^']*+')*+>"""
    r"|(?P<unfinished><)",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""\s(?P<name>[^\s=]++)\s*+=\s*+(["'])(?P<value>.*?)\2""", re.DOTALL)
_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class Place(NamedTuple):
    """Where an element stands in a file's text.

    name: Without its prefix.
    outer, content: With and without its own tags.
    indented: As `outer`, with any line break and indentation before it.
    """

    name: str
    outer: slice
    content: slice
    indented: slice


def places(chunks: Iterable[str]) -> Iterator[Place]:
    """Yield the place of each element of a well-formed text, in the order in which they end."""
    text, offset, still_open = "", 0, list[tuple[int, int, int]]()
    for chunk in chunks:
        text, done = text + chunk, 0
        for match in _MARKUP.finditer(text):
            if match["unfinished"]:
                break
            start, stop = offset + match.start(), offset + match.end()
            if match["name"] and not match["closes"]:
                is_indented = text[done : match.start()].isspace()
                still_open.append((offset + done if is_indented else start, start, stop))
            if match["closes"] or (match["name"] and match[0].endswith("/>")):
                indent, first, inner = still_open.pop()
                name, content = match["name"].rpartition(":")[2], slice(inner, max(inner, start))
                yield Place(name, slice(first, stop), content, slice(indent, stop))
            done = match.end()
        text, offset = text[done:], offset + done


def spliced(file: TextFile, edits: Iterable[tuple[slice, bytes]]) -> Iterator[bytes]:
    """Yield a file's bytes with these in place of some of its characters. Edits are in order.

    The rest is not encoded again, since code pages such as cp932 spell some characters in two ways.
    """
    decoder, chunks = codecs.getincrementaldecoder(file.codec)(), file.byte_chunks()
    data, position = memoryview(b""), 0

    def read_to(stop: int) -> Iterator[bytes]:
        nonlocal data, position
        while position < stop:
            # A character has at least one byte, so this never reads too far.
            data = data or memoryview(next(chunks))
            piece, data = bytes(data[: stop - position]), data[stop - position :]
            position += len(decoder.decode(piece))
            yield piece

    if file.head.startswith(mark := file.encoded("")) and mark:
        data = memoryview(next(chunks))[len(mark) :]
        decoder.decode(mark)
        yield mark
    for place, new in edits:
        if place.start < position:
            raise ValueError(f"Edits overlap at character {place.start}.")
        yield from read_to(place.start)
        yield new
        for _ in read_to(place.stop):
            pass
    yield bytes(data)
    yield from chunks


class XmlCopy:
    """A copy of an XML file, with edits.

    root: The parsed file. Changing it has no effect on the copy.
    text: The decoded file, to which all places refer. Edits don't change it.
    """

    def __init__(self, file: TextFile) -> None:
        self._file, self.text, self.root = file, file.text, whole_tree(file).getroot()
        self._edits: list[tuple[slice, str]] = []
        found = sorted(places([self.text]), key=lambda place: place.outer.start)
        elements = list(self.root.iter(etree.Element))
        if len(found) != len(elements):
            raise entity_error(file)
        self._places: dict[Element, Place] = dict(zip(elements, found, strict=True))

    def unedited(self) -> "XmlCopy":
        """Another copy of the file, with the same elements and no edits."""
        other = copy(self)
        other._edits = []
        return other

    def outer(self, element: Element) -> slice:
        """The place of an element with its tags."""
        return self._places[element].outer

    def content(self, element: Element) -> slice:
        """The place between an element's tags. For `<a/>` it is the empty one after the tag."""
        return self._places[element].content

    def replace(self, place: slice, markup: str) -> None:
        """An empty place inserts, and insertions at one place keep their order."""
        self._edits.append((place, markup))

    def set_attribute(self, element: Element, name: str, value: str) -> None:
        """Change or add an attribute. A name with a namespace, "{uri}name", can only be changed.

        value: As markup, without quotes.
        """
        start, stop = self.outer(element).start, self.content(element).start
        for match in _ATTRIBUTE.finditer(self.text, start, stop):
            prefix, _, local = match["name"].rpartition(":")
            if name == (f"{{{element.nsmap.get(prefix)}}}{local}" if prefix else local):
                return self.replace(slice(*match.span("value")), value)
        end = start + len(self.text[start:stop].rstrip("/> \t\r\n"))
        return self.replace(slice(end, end), f' {name}="{value}"')

    def to_bytes(self) -> bytes:
        """The edited file. Characters that its encoding lacks become character references.

        Raises `TermalignError` if the result is not well-formed.
        """
        new = set("".join(markup for _, markup in self._edits)) - set(self.text)
        references = {ord(x): f"&#{ord(x)};" for x in new if not self._can_encode(x)}
        n_mark = len(self._file.encoded(""))
        edits = (
            (place, self._file.encoded(markup.translate(references))[n_mark:])
            for place, markup in sorted(self._edits, key=lambda x: (x[0].start, x[0].stop))
        )
        data, file = b"".join(spliced(self._file, edits)), self._file
        in_memory = Member(lambda: io.BytesIO(data), file.allowance, 0)
        try:
            whole_tree(TextFile(file.path, file.codec, member=in_memory))
        except TermalignError as error:
            raise TermalignError(f"The copy would not be well-formed. {error}") from None
        return data

    def _can_encode(self, character: str) -> bool:
        """Other programs trust the declaration, which may name another encoding than we read."""
        codec = self._file.codec
        match = _DECLARED_ENCODING.match(self.text)
        declared = codecs.lookup(match[1]).name if match and codec_name(match[1]) else "utf-8"
        try:
            data = character.encode(codec)
            if declared.startswith("utf") or codec.startswith(("utf-16", "utf-32", "utf-8-sig")):
                return True
            return data == character.encode(declared)
        except UnicodeEncodeError:
            return False


def entity_error(file: TextFile) -> TermalignError:
    """For a file with elements that its parser sees, but that have no place in its text."""
    return fault(file.path, None, "its entities hold elements, so it can't be copied as it is.")
