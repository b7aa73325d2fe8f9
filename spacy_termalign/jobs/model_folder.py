"""Saving a pipeline in a folder without deleting anything but an earlier model."""

from collections.abc import Iterable
from pathlib import Path

from spacy.language import Language
from spacy.util import load_meta

from ..components.saving import copied_paths
from ..formats.files import fault
from ..formats.writing import check_destination, replacing_folder
from ..reporting import listing

_OWN_FILE = "data.msgpack"
# What spaCy and this package save inside the folder of the vocabulary or of a component.
_SAVED_NAMES = (
    *(_OWN_FILE, "cfg", "model", "moves", "trees", "patterns", "patterns.jsonl"),
    *("lookups", "lookups.bin", "lookups/lookups.bin"),
    *("strings.json", "key2row", "vectors", "vectors.cfg"),
)


def _model_paths(folder: Path) -> set[Path]:
    """Return the paths that the folder's `meta.json` accounts for, if it describes our model."""
    try:
        components = load_meta(folder / "meta.json")["components"]
        if not any((folder / name / _OWN_FILE).is_file() for name in components):
            return set()
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return set()
    parts = [folder / name for name in ("tokenizer", "vocab", *components)]
    paths = {folder / "meta.json", folder / "config.cfg", *parts}
    paths.update(folder / f"{name}.json" for name in components)
    paths.update(path for part in parts for path in copied_paths(part))
    return paths | {part / name for part in parts for name in _SAVED_NAMES}


def check_model_folder(folder: Path, inputs: Iterable[Path] = ()) -> None:
    """Raise an error unless the folder is new, empty, or a model and nothing else."""
    check_destination(folder, inputs, is_folder=True)
    saved = _model_paths(folder)
    others = [path for path in sorted(folder.rglob("*")) if path not in saved or path.is_symlink()]
    if others:
        names = listing([path.relative_to(folder) for path in others])
        raise fault(
            folder, None, f"this folder holds other files ({names}). Name a new or empty one."
        )


def save_model(nlp: Language, folder: Path) -> None:
    with replacing_folder(folder) as scratch:
        nlp.to_disk(scratch)
        check_model_folder(folder)  # files may have been put there during training
