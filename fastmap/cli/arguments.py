"""The commands and their options. A command's docstring is its line of help."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from typing import Any, NoReturn

from fastmap import __version__
from fastmap._methods import METHOD_NAMES
from fastmap._spaces.movement import CORNER_RULES, HEX_LAYOUTS, STEP_COSTS
from fastmap.cli.agents import agents
from fastmap.cli.commands import embed, info, route
from fastmap.cli.compare import PAPER_DIMS, PAPER_METHOD, compare
from fastmap.cli.inputs import READER_FLAGS, flag
from fastmap.cli.output import Result
from fastmap.cli.scenario import scenario


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def parser() -> Parser:
    main = Parser(
        prog="fastmap",
        description="Optimal paths on grids, graphs and meshes, guided by FastMap embeddings.",
        epilog="Exit status: 0 done, 1 no path, no plan or a wrong length, 2 bad input.",
        allow_abbrev=False,
    )
    main.add_argument("--version", action="version", version=f"fastmap {__version__}")
    jobs = main.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: Callable[[Namespace], Result], required: str = "", draws: str = ""
    ) -> ArgumentParser:
        sub: ArgumentParser = jobs.add_parser(
            run.__name__,
            help=run.__doc__,
            description=run.__doc__,
            usage=f"fastmap {run.__name__} MAP {required}[options]",
            allow_abbrev=False,
        )
        sub.set_defaults(run=run)
        kinds = "a grid" if run is agents else "a map, a graph, a mesh"
        sub.add_argument("map", metavar="MAP", help=f"{kinds} or a saved finder")
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        if draws:
            sub.add_argument("--plot", metavar="FILE", help=f"draw {draws} (.png, .svg, .pdf)")
        if run is compare:
            _add_finder_options(sub, PAPER_METHOD, PAPER_DIMS)
        elif run is not info:
            _add_finder_options(sub, "auto", 16)
        _add_load_options(sub)
        return sub

    add = command(route, "--start NODE --goal NODE ", "the path on its map").add_argument
    for end in "--start", "--goal":
        add(end, required=True, metavar="NODE", help="ROW,COL, I,J,K, a node id, or X,Y[,Z]")
    add("--turn-cost", type=float, metavar="COST", help="added at each change of direction (0)")
    add("--within", type=float, metavar="CELLS", help="stop this near the goal (0)")
    add("--max-cost", type=float, metavar="COST", help="find no path that costs more")
    add = command(scenario, "SCEN ").add_argument
    add("scen", metavar="SCEN", help="a Moving AI scenario")
    add = command(agents, "SCEN ", "the plan").add_argument
    add("scen", metavar="SCEN", help="a Moving AI scenario, with an agent in each row")
    add("-n", "--agents", type=_at_least(1), metavar="N", help="only the first N rows")
    add("--time-limit", type=float, metavar="SECONDS", help="give up after this long (10)")
    add = command(compare, draws="what each heuristic expands").add_argument
    add("--queries", type=_at_least(1), default=1000, metavar="N", help="random pairs (1000)")
    add = command(embed, "-o FILE ", "the embedding").add_argument
    add("-o", "--output", required=True, metavar="FILE", help="where to save the finder")
    add = command(info, draws="a mesh, or a grid with each layer's walls").add_argument
    add("--draw", action="store_true", help="the same as text, a character for each cell")
    return main


def _add_finder_options(sub: ArgumentParser, method: str, dims: int) -> None:
    """The defaults are only shown: a saved finder must tell whether an option was given."""
    add = sub.add_argument_group("preprocessing").add_argument
    add("--method", choices=METHOD_NAMES, help=f"how to search ({method})")
    add("--dims", type=_at_least(1), metavar="N", help=f"values stored per node ({dims})")
    add("--seed", type=_at_least(0), metavar="N", help="the seed of all random choices (0)")


def _add_load_options(sub: ArgumentParser) -> None:
    add = sub.add_argument_group("movement on grids").add_argument
    add("--connectivity", type=int, metavar="N", help="4 or 8 (8); in 3-D, 6, 18 or 26 (26)")
    add("--cut-corners", choices=CORNER_RULES, help="when a diagonal may pass a wall (never)")
    add("--step-cost", choices=STEP_COSTS, help="which cells a step pays for (mean)")
    add("--hex", choices=HEX_LAYOUTS, help="the layout of a hex grid")
    add("--diagonal", type=float, metavar="LENGTH", help="of a diagonal step, 1 to 2 (1.414...)")
    joined = "join opposite borders: all, or by axis as in no,yes"
    add("--wrap", type=_flags, nargs="?", const=True, metavar="FLAGS", help=joined)

    add = sub.add_argument_group("world positions on 2-D grids").add_argument
    add("--origin", type=_numbers, metavar="X,Y", help="the outer corner of cell 0,0")
    add("--cell-size", type=_numbers, metavar="SIZE", help="one number, or WIDTH,HEIGHT")

    add = sub.add_argument_group("reading the file").add_argument
    add("--mesh", action="store_const", const=True, help="make a level a navigation mesh")
    for name, option in READER_FLAGS.items():
        kind: dict[str, Any] = {"type": option.type, "choices": option.choices}
        if option.type is bool:
            kind = {"action": BooleanOptionalAction}
        add(flag(name), help=option.help.replace("%", "%%"), **kind)


def _flags(text: str) -> bool | list[bool]:
    words = [word.strip() for word in text.lower().split(",")]
    if not set(words) <= {"yes", "no", "true", "false"}:
        raise ArgumentTypeError(f"expected yes or no for each axis, as in no,yes, not {text!r}")
    flags = [word in ("yes", "true") for word in words]
    return flags if len(flags) > 1 else flags[0]


def _numbers(text: str) -> float | list[float]:
    try:
        numbers = list(map(float, text.split(",")))
    except ValueError:
        raise ArgumentTypeError(f"expected numbers with a comma between, not {text!r}") from None
    return numbers if len(numbers) > 1 else numbers[0]


def _at_least(minimum: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.strip().isdecimal() or int(text) < minimum:
            raise ArgumentTypeError(f"expected a whole number of at least {minimum}, not {text!r}")
        return int(text)

    return convert
