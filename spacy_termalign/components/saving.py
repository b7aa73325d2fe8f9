"""Saving a pipeline without the absolute paths that its settings name.

The contents of data files are in the components' states. A folder that is needed at run time is
copied into the model. The config then keeps only the last part of each path.
"""

import os
import re
import shutil
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

import srsly
from spacy.language import Language

from ..lang.codes import UNKNOWN

_COPY, _MANIFEST = "copy", "copy.json"
# The settings that name a file or folder: ours, and those of spaCy's [corpora] and [initialize].
_PATH_KEYS = frozenset(
    {"path", "false_cognates", "source_wordnet", "target_wordnet", "source_grammar"}
    | {"target_grammar", "pipeline", "encoder", "name", "vectors", "init_tok2vec", "vocab_data"}
)
_OUR_FACTORIES = frozenset(
    f"termalign_{name}" for name in ("target", "features", "clauses", "sentence_aligner")
)
# The copies that were loaded from bytes, by checksum. They are deleted when the process exits.
_unpacked: dict[int, TemporaryDirectory[str]] = {}


def _last_part(path: str) -> str:
    return PureWindowsPath(path).name  # which splits at either kind of slash


def _files_in(folder: Path) -> list[str]:
    return sorted(x.relative_to(folder).as_posix() for x in folder.rglob("*") if x.is_file())


class Resource:
    """A pipeline or encoder that a setting names. If it is a folder, a saved model has a copy.

    location: What to load: the name of a package or a hub model, or a folder's absolute path.
    """

    def __init__(self, name: str, *, is_package: bool = False) -> None:
        self._name = name
        # `Path.is_dir` raises an error for a long name.
        self.is_folder = not is_package and os.path.isdir(name)  # noqa: PTH112
        self.location = str(Path(name).resolve()) if self.is_folder else name

    def _use(self, name: str, copy: Path) -> None:
        """Use a saved copy, unless the config was overridden to name something else."""
        is_explicit = self.is_folder and Path(self._name).is_absolute()
        if name == _last_part(self._name) and not is_explicit:
            self.is_folder, self.location = True, str(copy.resolve())

    def to_disk(self, folder: Path, write: Callable[[Path], None]) -> None:
        """Save the copy in a component's folder. `write` fills the folder that it is given."""
        if (copy := folder / _COPY).resolve() == Path(self.location):
            return
        if (folder / _MANIFEST).exists():
            shutil.rmtree(copy, ignore_errors=True)
            (folder / _MANIFEST).unlink()
        if self.is_folder:
            write(copy)
            manifest = {"name": _last_part(self._name), "files": _files_in(copy)}
            srsly.write_json(folder / _MANIFEST, manifest)

    def from_disk(self, folder: Path) -> None:
        if (folder / _MANIFEST).exists():
            self._use(srsly.read_json(folder / _MANIFEST)["name"], folder / _COPY)

    def to_dict(self, write: Callable[[Path], None]) -> dict[str, Any]:
        with TemporaryDirectory() as scratch:
            write(copy := Path(scratch) / _COPY)
            files = {name: (copy / name).read_bytes() for name in _files_in(copy)}
        return {"name": _last_part(self._name), "files": files}

    def from_dict(self, data: dict[str, Any]) -> None:
        checksum = 0
        for name, content in data["files"].items():
            checksum = zlib.crc32(content, zlib.crc32(name.encode(), checksum))
        if checksum not in _unpacked:
            scratch = TemporaryDirectory(prefix="termalign-")
            folder = Path(scratch.name).resolve()
            for name, content in data["files"].items():
                if not (file := (folder / name).resolve()).is_relative_to(folder):
                    raise ValueError("a file lies outside the folder")
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(content)
            _unpacked.setdefault(checksum, scratch)
        self._use(data["name"], Path(_unpacked[checksum].name))


def copied_paths(folder: Path) -> set[Path]:
    """Return the files and folders that `Resource.to_disk` wrote in a component's folder."""
    try:
        files = [folder / _COPY / name for name in srsly.read_json(folder / _MANIFEST)["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    parents = {parent for file in files for parent in file.parents if folder in parent.parents}
    return {folder / _MANIFEST, *files, *parents}


def _shortened(value: Any, *, is_path: bool = False) -> Any:
    """Return settings with each absolute path replaced by "./" and its last part."""
    if isinstance(value, dict):
        # A user's own feature may read its file whenever it is created.
        if not str(value.get("@misc", "termalign.")).startswith("termalign."):
            return value
        return {key: _shortened(x, is_path=key in _PATH_KEYS) for key, x in value.items()}
    if isinstance(value, list):
        return [_shortened(item, is_path=is_path) for item in value]
    if is_path and isinstance(value, str):
        is_absolute = PurePosixPath(value).is_absolute() or PureWindowsPath(value).is_absolute()
        return f"./{_last_part(value)}" if is_absolute else value
    return value


def _needed_variables(value: Any, *, is_ours: bool = False) -> set[str]:
    """Return the keys of [paths] that third-party code may read when the pipeline is loaded."""
    if not isinstance(value, dict):
        return set() if is_ours else set(re.findall(r"\$\{paths[.:](\w+)", str(value)))
    if owner := value.get("factory") or value.get("@misc"):
        is_ours = owner in _OUR_FACTORIES or str(owner).startswith("termalign.")
    return set().union(*(_needed_variables(x, is_ours=is_ours) for x in value.values()))


def _shorten_settings(nlp: Language) -> None:
    """Shorten the absolute paths in our components' settings, after reading their files."""
    ours = [x for x in nlp.component_names if nlp.get_pipe_meta(x).factory in _OUR_FACTORIES]
    components: list[Any] = list(map(nlp.get_pipe, ours))
    stated = (x.languages for x in components if hasattr(x, "languages"))
    languages = next(stated, (nlp.lang, UNKNOWN))
    for name, component in zip(ours, components, strict=True):
        settings = nlp.get_pipe_config(name)
        shortened = _shortened(settings)
        is_affected = shortened != settings or "${paths" in str(settings)
        if is_affected and hasattr(component, "read_files"):
            component.read_files(languages)
        settings.update(shortened)


def _save(nlp: Language, method: str, *args: Any, **kwargs: Any) -> Any:
    _shorten_settings(nlp)
    config = nlp.config
    needed = _needed_variables({key: config[key] for key in ("nlp", "components")})
    # These sections are restored, since `nlp.initialize` and training may yet read them.
    original = {key: config[key] for key in ("paths", "corpora", "initialize") if key in config}
    config.update(_shortened(original))
    if "paths" in original:
        config["paths"] = {
            key: value if key in needed else _shortened(value, is_path=True)
            for key, value in original["paths"].items()
        }
    try:
        return getattr(type(nlp), method)(nlp, *args, **kwargs)
    finally:
        config.update(original)


def save_without_paths(nlp: Language) -> None:
    """Make this pipeline's `to_disk` and `to_bytes` shorten the paths in its config.

    spaCy writes the config before it calls any component, and has no hook for saving. Removing the
    paths any earlier would break `spacy init fill-config` and `spacy train`, which read them.
    """
    for method in ("to_disk", "to_bytes"):
        if method not in vars(nlp):
            setattr(nlp, method, partial(_save, nlp, method))
