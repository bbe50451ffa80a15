"""The `vlasoscope` program, window included, which `python -m vlasoscope` also starts."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would only note a Ctrl-C, and act on it when the program had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["vlasoscope", *sys.argv[1:]], [sys.executable, "-m", "vlasoscope"])


if __name__ == "__main__":
    sys.exit(main())
