"""Measure Lastleg's quality beside other solvers, its waiting times and its scale, and hold each against its target.

The exit status is 1 if a target is missed.
"""

import argparse
from importlib import import_module
from pathlib import Path

from benchmarks.speed.processes import compile_bytecode
from benchmarks.speed.quality import SUITES
from benchmarks.speed.report import show_targets
from benchmarks.speed.solvers import SOLVERS
from benchmarks.speed.waiting import WAITS
from engine.modes.registry import STATIC_MODES

PARTS = ("quality", "waiting", "scale")  # each is a module with `measure(arguments)`


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    parser.add_argument(
        "folder",
        metavar="FOLDER",
        type=Path,
        nargs="?",
        help="for quality: holds solomon/ and homberger/, each with NAME.vrp files and a reference.csv "
        "whose columns include instance and value",
    )
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--workers", type=int, default=1, help="searches at a time; each needs a core to itself")
    parser.add_argument("--seconds", type=float, help="for quality and scale, in place of the usual budgets")

    quality = parser.add_argument_group("quality")
    quality.add_argument("--suites", nargs="+", choices=SUITES, default=list(SUITES))
    quality.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    quality.add_argument("--only", nargs="+", action="extend", default=[], metavar="NAME", help="these instances")
    quality.add_argument("--seeds", nargs="+", type=int, default=[1], metavar="SEED", help="a run for each")

    waiting = parser.add_argument_group("waiting")
    waiting.add_argument("--waits", nargs="+", choices=WAITS, default=list(WAITS))
    waiting.add_argument("--repeats", type=int, default=5, help="of a warm start and of a map edit; the median counts")

    scale = parser.add_argument_group("scale")
    scale.add_argument("--modes", nargs="+", choices=STATIC_MODES, default=list(STATIC_MODES), metavar="MODE")
    scale.add_argument("--sizes", nargs="+", type=int, default=[100, 1000, 5000], metavar="CUSTOMERS")

    long = parser.add_argument_group("long runs, which waiting and scale hold their plans against")
    long.add_argument("--long-runs", type=int, default=1, metavar="N", help="for each mode; 0 uses only those kept")
    long.add_argument("--long-seconds", type=float, metavar="S", help="in place of 60 for waiting and 300 for scale")
    long.add_argument("--references", type=Path, metavar="FILE", help="keep them here, and use those already kept")
    arguments = parser.parse_args()
    if min(arguments.workers, arguments.repeats, *arguments.sizes) < 1:
        parser.error("--workers, --repeats and --sizes must be 1 or more")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    compile_bytecode()
    targets = [
        target for part in arguments.parts for target in import_module(f"{__package__}.{part}").measure(arguments)
    ]
    show_targets(targets)
    raise SystemExit(any(target.missed for target in targets))


if __name__ == "__main__":
    main()
