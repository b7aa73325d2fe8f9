"""Shortcuts that keep the tests under five minutes. `.ci/check-install` runs without any."""

import gc
import os
from functools import cache
from pathlib import Path

import catalogue
import pytest
from spacy.lang.en import English

_ROOT = Path(__file__).parents[1]
_WITHOUT_ALIGNER = "contiguity", "flow", "tagger", "terms"


def pytest_collection_modifyitems(items):
    """The second process starts in the middle, so it has work while the first compiles."""
    late = [
        item
        for item in items
        if item.path.stem.removeprefix("test_") in _WITHOUT_ALIGNER
        or item.path.parent.name == "formats"
    ]
    others, middle = [item for item in items if item not in late], len(items) // 2
    items[:] = others[:middle] + late + others[middle:]


def _exceptions_in_use():
    """Hundreds of pipelines are built, and each would load 1,300 forms like "shan't've"."""
    files = *_ROOT.glob("tests/**/*.py"), *_ROOT.glob("docs/*.md"), _ROOT / "assets" / "sample.tmx"
    text = "".join(file.read_text("utf8") for file in files)
    rules = English.Defaults.tokenizer_exceptions
    return {form: rule for form, rule in rules.items() if form.strip() in text}


@pytest.fixture(scope="session", autouse=True)
def _in_haste(tmp_path_factory):
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    # thinc imports torch wherever that is installed, which takes seconds in each child process.
    folder = tmp_path_factory.mktemp("without_torch")
    (folder / "sitecustomize.py").write_text("import sys\nsys.modules['torch'] = None\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        patch.setattr(English.Defaults, "tokenizer_exceptions", _exceptions_in_use())
        lookup = cache(catalogue.Registry.get_entry_point)
        patch.setattr(catalogue.Registry, "get_entry_point", lookup)
        yield
