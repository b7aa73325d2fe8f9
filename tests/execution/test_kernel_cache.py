"""A cache of compiled code that is damaged or full costs only time."""

import importlib.util
import resource
import sys
from pathlib import Path

import pytest

from spacy_termalign.aligners.hmm import decoders
from spacy_termalign.aligners.hmm.term_spans import translate_terms
from spacy_termalign.aligners.settings import Search
from spacy_termalign.numeric import kernel
from spacy_termalign.numeric.kernel import needs_compiling

SOURCE = """
from spacy_termalign.numeric.kernel import kernel

@kernel
def double(x):
    return 2 * x
"""


@pytest.fixture
def load_kernel(write, monkeypatch):
    """Each call gives the kernel as a new process would have it."""
    monkeypatch.setattr(kernel, "_cache_faults", set())
    monkeypatch.syspath_prepend((path := write("own_kernels.py", SOURCE)).parent)

    def load_kernel():
        spec = importlib.util.spec_from_file_location("own_kernels", path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        monkeypatch.setitem(sys.modules, "own_kernels", module)
        return module.double

    return load_kernel


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize(
    "damage", [lambda x: x[:30], lambda x: x[:300] + bytes(300) + x[600:]], ids=["cut", "zeros"]
)
def test_a_damaged_file_is_replaced(load_kernel, suffix, damage, caplog):
    first = load_kernel()
    assert first(2) == 4
    [file] = Path(first.compiled.stats.cache_path).glob(f"own_kernels.*{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert load_kernel()(3) == 6 and "a file is damaged" in caplog.text
    last = load_kernel()
    assert last(4) == 8 and last.compiled.stats.cache_hits


def test_a_full_disk_gives_a_warning(load_kernel, caplog):
    double, limits = load_kernel(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        result = double(2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert result == 4 and "NUMBA_CACHE_DIR" in caplog.text


def test_the_decoder_is_compiled_ahead_for_the_types_of_a_real_text(docs):
    used = list(translate_terms.compiled.signatures)
    decoders._compile_decoder(Search())
    assert used and translate_terms.compiled.signatures == used
    assert not needs_compiling(translate_terms)
