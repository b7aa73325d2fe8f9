"""Runs a command, and prints its seconds and the megabytes of its peak memory, on Linux."""

import resource
import subprocess
import sys
import time

if __name__ == "__main__":
    started = time.perf_counter()
    finished = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=False)
    seconds = time.perf_counter() - started
    print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6)
    sys.exit(finished.returncode)
