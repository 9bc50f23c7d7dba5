"""The command-line options that the benchmarks share."""

from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from pathlib import Path

from bench.workloads import data_folder


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def parser_for(command: str, description: str | None, queries: int | None) -> ArgumentParser:
    parser = ArgumentParser(
        f"python -m bench.{command}",
        description=description,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--maps", nargs="+", metavar="NAME", help="only these maps")
    parser.add_argument(
        "--queries", type=positive, default=queries, help=f"per map (default: {queries or 'all'})"
    )
    parser.add_argument(
        "--size", type=positive, default=512, help="the side of generated maps (default: 512)"
    )
    return parser


def add_timing_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--repeats", type=positive, default=5, help="take the best of this many (default: 5)"
    )
    parser.add_argument(
        "--current-env", action="store_true", help="install nothing; use the peers that are here"
    )
    parser.add_argument(
        "--python", help="the interpreter for build/peers (default: one that is 3.12 or later)"
    )


def add_chart_option(parser: ArgumentParser, name: str) -> None:
    parser.add_argument(
        "--chart",
        type=Path,
        help=f"where to draw (default: docs/images/{name}; build/{name} for a partial run)",
    )


def chart_file(name: str, chosen: Path | None, *, full_run: bool) -> Path:
    """Only a full run on the public maps replaces the manual's picture."""
    file = chosen or Path("docs/images" if full_run and data_folder() else "build", name)
    file.parent.mkdir(parents=True, exist_ok=True)
    return file
