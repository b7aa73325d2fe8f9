"""Formats that we know and don't read, with what to do instead; and unknown structure."""

import re
from collections.abc import Sequence

from .files import ByteFile

_AS_DOCUMENT = "Save it as DOCX or plain text, and use --documents"
_AS_EXCHANGE = "Export it as XLIFF or PO, as Weblate, Okapi or the Translate Toolkit can"
_AS_ZIP = "Unpack it, and give the folder"
_AS_TABLE = "Save it as XLSX or CSV"
_OLD_OFFICE = "an old or encrypted Office file", "Save it as XLSX or DOCX"
_SDLTM = (
    "a Trados memory (SDLTM)",
    "In Trados Studio, export it as TMX from the Translation Memories view",
)
_BY_SUFFIXES = {
    ".sdltm": _SDLTM,
    ".sdltb .mdb": (
        "a MultiTerm termbase",
        "Export it as TBX or XLSX, with the Glossary Converter",
    ),
    ".tmw .mdf .mtf .mwf": ("a memory of Trados Workbench", "Export it as TMX"),
    ".ttx .txml .itd": ("an old bilingual file", "Export its translations as TMX or XLIFF"),
    ".dvmdb .dvtdb": ("a database of Déjà Vu", "Export it as TMX or XLSX"),
    ".doc .xls .ppt": _OLD_OFFICE,
    ".ods .numbers .xlsb .parquet": ("a table in another format", _AS_TABLE),
    ".odt .rtf .pages .pptx .odp .epub .idml": ("a document in another format", _AS_DOCUMENT),
    ".qm": ("a compiled Qt translation", "Use its .ts file, or make one with lconvert"),
    ".resources .dll": ("a compiled .NET resource", "Use its .resx file, or make one with resgen"),
    ".yml .yaml": ("a YAML file", _AS_EXCHANGE),
    ".ftl": ("a Fluent file", _AS_EXCHANGE),
    ".stringsdict .plist": ("a property list", "In Xcode, choose Export Localizations for XLIFF"),
    ".ini .toml .rc .dtd .php .js .json5": ("a file of keys or code", _AS_EXCHANGE),
    ".7z .rar .tar .tgz .bz2 .xz .zst": ("an archive other than zip or gzip", _AS_ZIP),
}
_BY_SUFFIX = {suffix: x for suffixes, x in _BY_SUFFIXES.items() for suffix in suffixes.split()}
_BY_MARK = {
    b"\xd0\xcf\x11\xe0": _OLD_OFFICE,
    b"SQLite format 3\0": ("a database, perhaps a Trados memory (SDLTM)", _SDLTM[1]),
    b"{\\rtf": _BY_SUFFIX[".rtf"],
}
_MEMORIES = ".sdltm", ".sdltb", ".tmw", ".dvmdb", ".ttx", ".txml"

UNKNOWN_STRUCTURE = (
    f"it has a structure that we don't know, so its lines are no pairs. {_AS_EXCHANGE}."
)
# A first line that no sentence would be: a declaration, a lone tag or bracket, or code.
_OPENING = re.compile(
    r"<\?(xml|php)|<!DOCTYPE|<!--|<[\w:]+( [^<>]*)?>\s*$|([\[{]|---)\s*$|\[\s*\{\s*\""
    r"|(export default|module\.exports|export const \w+|const \w+ =).*[{(]\s*$"
)
_KEY = re.compile(r"""\s*["']?([A-Za-z_][\w.\[\]-]*)["']?\s*(=|:\s|:$|\s"(?=.*"\s*$))""")
_SNIFFED_LINES = 200


def why_unread(file: ByteFile) -> str | None:
    """Return a message with a remedy if the file's format is known but unsupported, or None."""
    marked = (x for mark, x in _BY_MARK.items() if file.head.startswith(mark))
    known = _BY_SUFFIX.get(file.suffix) or next(marked, None)
    return f"this is {known[0]}, which can't be read. {known[1]}." if known else None


def is_unread_memory(file: ByteFile) -> bool:
    """Return whether it is a memory or termbase that we can't read, and so worth a warning."""
    return file.suffix in _MEMORIES


def opens_with_structure(start: str) -> bool:
    return bool(_OPENING.match(start.lstrip().partition("\n")[0][:1000]))


def are_keyed_lines(sources: Sequence[str], targets: Sequence[str]) -> bool:
    """Whether most lines start with a key of their own that the other file has too."""

    def keys(lines: Sequence[str]) -> set[str]:
        return {match[1] for line in lines if (match := _KEY.match(line[:300]))}

    sample = [line for line in sources[:_SNIFFED_LINES] if re.match(r"\s*[\w\"']", line)]
    enough = max(len(sample) // 2, 1)
    return len(ours := keys(sample)) > enough and len(ours & keys(targets)) > enough
