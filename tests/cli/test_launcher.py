"""The installed command, as a process of its own."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import SAMPLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks at Linux's processes")


@pytest.mark.parametrize(
    ("sign", "options"),
    [
        ("import time:", ()),
        ("Compiling", ()),
        ("Sharing the work", ("--scheduler", "local")),
    ],
)
def test_ctrl_c_leaves_no_traceback_file_or_process(sign, options, tmp_path):
    if options:
        pytest.importorskip("distributed", reason="needs the [dask] extra")
    command = Path(sys.executable).with_name("termalign"), "extract", SAMPLE, "-o", "terms.csv"
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "compiled"),
        "TMPDIR": str(tmp_path),
    }
    if is_starting := sign == "import time:":
        environment["PYTHONPROFILEIMPORTTIME"] = "1"
    with subprocess.Popen(
        [*command, *options],
        cwd=tmp_path,
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(sign in line and ("numpy" in line or not is_starting) for line in process.stderr)
        time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        # The pipe ends only when every process that it started has ended too.
        rest = [line for line in process.stderr if not line.startswith("import time:")]
    assert process.returncode == 130 and {x.name for x in tmp_path.iterdir()} <= {"compiled"}
    assert [line for line in rest if "Traceback" in line or "Warning" in line] == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_while_writing_leaves_no_file_or_worker(number, write, tmp_path):
    command = [Path(sys.executable).with_name("termalign")]
    if number == signal.SIGTERM:
        command = [sys.executable, "-m", "spacy_termalign"]
    text = write("pairs.txt", "the battery is full ||| der Akku ist voll\n" * 20_000)
    options = "--tokenized", "-s", "en", "-t", "de", "--threads", "2", "-o", "links.spacy"
    with subprocess.Popen(
        [*command, "align", text, *options],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        while not list(tmp_path.glob(".termalign-*/new")):
            assert process.poll() is None
            time.sleep(0.01)
        os.killpg(process.pid, number)
        said = process.stderr.read()
    assert process.returncode == 128 + number and "Traceback" not in said
    assert list(tmp_path.iterdir()) == [text]


def test_an_interrupt_while_a_kernel_returns_does_not_crash():
    program = """
import os, signal, threading
import numpy as np
import termalign_launcher
from spacy_termalign.aligners.features.cognates import _candidates, _Spellings
from spacy_termalign.numeric.arrays import Ragged

tokens = Ragged(np.array([0, 1500]), np.zeros(1500, np.int32))
words = _Spellings(tokens, np.zeros(1, np.int64), np.ones(1, np.int32))
_candidates(words, words)
signal.signal(signal.SIGINT, signal.SIG_DFL)
termalign_launcher._exit_soon_after_signal([])
threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
while True:
    _candidates(words, words)
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == 130
