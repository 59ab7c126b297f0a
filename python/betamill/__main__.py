"""The ``betamill`` program, and ``python -m betamill``."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would only note a Ctrl-C until the program had ended. SIGPIPE is ignored already, as in
    # Rust.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = sys.argv[1:]
    before = len(sys.orig_argv) - len(arguments)
    return _native.main(arguments, before if before > 0 and sys.orig_argv[before:] == arguments else None)


if __name__ == "__main__":
    sys.exit(main())
