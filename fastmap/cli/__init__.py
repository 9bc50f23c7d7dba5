"""The `fastmap` command: run one job, print its result, and turn any failure into one line."""

import errno
import os
import re
import sys
import warnings
from collections.abc import Sequence

from fastmap.cli.advice import with_flags
from fastmap.cli.arguments import parser
from fastmap.cli.figures import check_plot
from fastmap.cli.output import as_json, printable

DONE, FAILED, BAD_INPUT = 0, 1, 2
INTERRUPTED = 130  # what shells expect after Ctrl-C

_SIGNED = ("--start", "--goal", "--origin", "--cell-size", "--walls")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    doubts: list[str] = []
    try:
        args = parser().parse_args(_attached(sys.argv[1:] if argv is None else argv))
        if getattr(args, "plot", None) is not None:
            check_plot(args)
        with warnings.catch_warnings():
            warnings.showwarning = lambda doubt, *_: doubts.append(with_flags(str(doubt)))
            result = args.run(args)
        while doubts:
            _say(f"warning: {doubts.pop(0)}")
        _print(as_json(result.record) if args.json else "\n".join(map(printable, result.lines)))
    except KeyboardInterrupt:
        _say("interrupted")
        return INTERRUPTED
    except (ValueError, LookupError, OSError, ImportError, OverflowError, MemoryError) as error:
        _say("; warning: ".join([_cause(error), *doubts]))  # a warning may explain the failure
        return BAD_INPUT
    return DONE if result.succeeded else FAILED


def _attached(words: Sequence[str]) -> list[str]:
    """Join a value such as -1,2 to its option, lest it be taken for an option itself."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in _SIGNED and re.match(r"-\.?[0-9]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _print(text: str) -> None:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        # Python would try the write again on exit, and report it at length.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A reader such as `head` has had enough. Windows reports that as an invalid argument.
        closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
        if not (isinstance(error, BrokenPipeError) or closed_on_windows):
            raise


def _say(message: str) -> None:
    if sys.stderr is not None:
        print(f"fastmap: {printable(message)}", file=sys.stderr)


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    return with_flags(str(error.args[0] if isinstance(error, KeyError) else error))
