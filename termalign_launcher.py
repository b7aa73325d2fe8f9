"""The entry point of the `termalign` command.

It stands outside the package because importing that imports spaCy, and two things come first.
"""

import gc
import os
import signal
import socket
import sys
import threading
import time

_INTERRUPTED = 130
# What an orderly exit may take. Compiled code and the compiler itself don't hear an interrupt.
_GRACE_SECONDS = 0.8
_SHOW_CURSOR = b"\x1b[?25h\n"
# Arguments that name a spaCy pipeline, which may be built on torch.
_NAMES_PIPELINE = "-pipeline", "--model", "prior."


def _exit_soon_after_interrupt() -> None:
    """Python writes the number of each signal to a socket, whatever its main thread is doing."""
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def watch() -> None:
        with reader, writer:
            while reader.recv(1) != bytes([signal.SIGINT]):
                pass
            time.sleep(_GRACE_SECONDS)
            if os.isatty(2):
                os.write(2, _SHOW_CURSOR)
            os._exit(_INTERRUPTED)

    def interrupt(*_: object) -> None:
        # An interrupt in a callback or an import is printed, or turns into another error.
        sys.unraisablehook = lambda _: None
        sys.excepthook = lambda *_: os._exit(_INTERRUPTED)
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
        signal.set_wakeup_fd(writer.fileno())
        threading.Thread(target=watch, daemon=True).start()


def _import_spacy_without_torch() -> None:
    """thinc imports torch wherever that is installed, which takes a second and 150 MB."""
    sys.modules["torch"] = None  # type: ignore[assignment]
    try:
        import spacy  # noqa: F401
    finally:
        del sys.modules["torch"]  # an encoder imports it for itself


def main() -> None:
    try:
        _exit_soon_after_interrupt()
        gc.disable()  # imports make no garbage
        if not any(name in argument for name in _NAMES_PIPELINE for argument in sys.argv[1:]):
            _import_spacy_without_torch()
        from spacy_termalign import cli

        gc.enable()
        cli.main()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
