"""Editing an XML file's text, so that all else is copied byte for byte."""

import codecs
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lxml import etree

from ..files import fault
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
_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class Place(NamedTuple):
    """Where an element stands in a file's text, with and without its own tags."""

    name: str
    outer: slice
    content: slice


def places(chunks: Iterable[str]) -> Iterator[Place]:
    """Yield the place of each element of a well-formed text, in the order in which they end."""
    held, offset, still_open = "", 0, list[tuple[int, int]]()
    for chunk in chunks:
        text, held = held + chunk, ""
        for match in _MARKUP.finditer(text):
            if match["unfinished"]:
                held = text[match.start() :]
                break
            if name := match["name"]:
                start, stop = offset + match.start(), offset + match.end()
                if match["closes"]:
                    first, inner = still_open.pop()
                    yield Place(name, slice(first, stop), slice(inner, start))
                elif match[0].endswith("/>"):
                    yield Place(name, slice(start, stop), slice(stop, stop))
                else:
                    still_open.append((start, stop))
        offset += len(text) - len(held)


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
        self._places = dict(zip(elements, found, strict=True))

    def outer(self, element: Element) -> slice:
        """The place of an element with its tags."""
        return self._places[element].outer

    def content(self, element: Element) -> slice:
        """The place between an element's tags. For `<a/>` it is the empty one after the tag."""
        return self._places[element].content

    def replace(self, place: slice, markup: str) -> None:
        """An empty place inserts, and insertions at one place keep their order."""
        self._edits.append((place, markup))

    def to_bytes(self) -> bytes:
        """The edited file. Characters that its encoding lacks become character references."""
        new = set("".join(markup for _, markup in self._edits)) - set(self.text)
        references = {ord(x): f"&#{ord(x)};" for x in new if not self._can_encode(x)}
        n_mark = len(self._file.encoded(""))
        edits = (
            (place, self._file.encoded(markup.translate(references))[n_mark:])
            for place, markup in sorted(self._edits, key=lambda x: (x[0].start, x[0].stop))
        )
        return b"".join(spliced(self._file, edits))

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


def entity_error(file: TextFile) -> Exception:
    """For a file with elements that its parser sees, but that have no place in its text."""
    return fault(file.path, None, "its entities hold elements, so it can't be copied as it is.")
