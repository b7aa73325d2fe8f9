"""The entry point of the `termalign` command.

It stands outside the package because importing that imports spaCy, and two things come first.
Worker processes start here for the same reason.
"""

import atexit
import gc
import os
import signal
import socket
import sys
import threading
import time
from _thread import interrupt_main
from contextlib import suppress
from types import FrameType

# Ctrl-C, `kill` and a closed terminal all end a run in order, with the status 128 plus the signal.
_SIGNALS = [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)]
# What an orderly exit may take. Compiled code and the compiler itself don't hear an interrupt.
_GRACE_SECONDS = 0.8
_KERNELS = "spacy_termalign.numeric.kernel"
_SHOW_CURSOR = b"\x1b[?25h\n"
# Arguments that name a spaCy pipeline, which may be built on torch.
_NAMES_PIPELINE = "-pipeline", "--model", "prior."


def _exit_soon_after_signal(received: list[int]) -> None:
    """received: Gets the number of each signal."""
    # Python writes that number to a socket, whatever its main thread is doing.
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def watch() -> None:
        with reader, writer:
            while (number := reader.recv(1)[0]) not in _SIGNALS:
                pass
            time.sleep(_GRACE_SECONDS)
            if os.isatty(2):
                os.write(2, _SHOW_CURSOR)
            os._exit(128 + number)

    def interrupt(number: int, frame: FrameType | None) -> None:
        if frame and frame.f_back and frame.f_back.f_globals.get("__name__") == _KERNELS:
            # numba is converting a kernel's result, and would crash on an exception.
            threading.Timer(0.001, interrupt_main, [number]).start()
            return
        received.append(number)
        # An interrupt in a callback or an import is printed, or turns into another error.
        sys.unraisablehook = lambda _: None
        sys.excepthook = lambda *_: os._exit(128 + number)
        if len(received) == 1:  # a second one must not cut the clean-up short
            raise KeyboardInterrupt

    for number in _SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, interrupt)
    signal.set_wakeup_fd(writer.fileno())
    threading.Thread(target=watch, daemon=True).start()


def import_spacy_without_torch() -> None:
    """thinc imports torch wherever that is installed, which takes a second and 150 MB."""
    gc.disable()  # imports make no garbage, and the caller enables it again after its own
    if "spacy" in sys.modules:  # as `python -m spacy_termalign` leaves it
        return
    sys.modules["torch"] = None  # type: ignore[assignment]
    try:
        import spacy  # noqa: F401
    finally:
        del sys.modules["torch"]  # an encoder imports it for itself


def set_up_worker(parent: int) -> None:
    """Prepare a worker process, which ends with its parent."""
    import psutil

    def end_with_parent() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    import_spacy_without_torch()
    atexit.register(os._exit, 0)  # taking spaCy apart would keep the parent waiting
    tune_process()


def tune_process() -> None:
    """Change the global settings that cost time, in a process that is ours alone."""
    import srsly

    # srsly would look for entry points each time that it packs a Doc or a group of spans.
    for name, encoder in srsly.msgpack_encoders.get_entry_points().items():
        srsly.msgpack_encoders.register(name, func=encoder)
    srsly.msgpack_encoders.entry_points = False
    # Millions of small objects live until exit, and scanning them costs a tenth of the time.
    gc.freeze()
    gc.set_threshold(100_000, 20, 100)
    gc.enable()


def main() -> None:
    received: list[int] = []
    # After a sudden exit, the processes that clean up after the workers would warn of doing so.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    try:
        _exit_soon_after_signal(received)
        if not any(name in argument for name in _NAMES_PIPELINE for argument in sys.argv[1:]):
            import_spacy_without_torch()
        from spacy_termalign import cli

        cli.main()
    except (KeyboardInterrupt, SystemExit):
        if not received:
            raise
        sys.exit(128 + received[0])
