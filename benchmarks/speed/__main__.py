"""Measure Lastleg's quality beside other solvers, its waiting times and its scale, and hold each against its target.

The exit status is 1 if a target is missed.
"""

import argparse
import os
from importlib import import_module
from pathlib import Path

from benchmarks.speed.quality import SUITES
from benchmarks.speed.report import show_targets
from benchmarks.speed.solvers import SOLVERS

PARTS = ("quality",)  # each is a module with `measure(arguments)`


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
    parser.add_argument("--seconds", type=float, help="in place of each search's usual budget, for a quick trial")

    quality = parser.add_argument_group("quality")
    quality.add_argument("--suites", nargs="+", choices=SUITES, default=list(SUITES))
    quality.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    quality.add_argument("--only", nargs="+", action="extend", default=[], metavar="NAME", help="these instances")
    quality.add_argument("--seeds", nargs="+", type=int, default=[1], metavar="SEED", help="a run for each")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # in every process started from here, so that one core means one
    targets = [
        target for part in arguments.parts for target in import_module(f"{__package__}.{part}").measure(arguments)
    ]
    show_targets(targets)
    raise SystemExit(any(target.missed for target in targets))


if __name__ == "__main__":
    main()
