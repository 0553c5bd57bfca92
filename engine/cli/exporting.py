"""`lastleg export`: a saved plan or comparison as a file for other programs."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Argument, Exit, Option

from engine.cli.failing import FAULT_FOUND, plain_errors
from engine.cli.options import check_out
from engine.cli.saved import open_result
from engine.cli.terminal import tell
from engine.files.exports.comparisons import comparison_csv, comparison_xlsx
from engine.files.exports.geojson import plan_geojson
from engine.files.exports.plans import plan_csv, plan_xlsx
from engine.files.kinds import Kind
from engine.model.disk import write_whole
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.wording import counted
from engine.modes.auditing import audit, drawn_up_again
from engine.studies.comparison import judge
from engine.studies.entries import Entry

T = TypeVar("T")

PLAN_WRITERS: dict[str, Callable[[Plan], bytes]] = {
    ".xlsx": lambda plan: plan_xlsx(plan, Entry.of(plan).title),
    ".csv": plan_csv,
    ".geojson": plan_geojson,
}
COMPARISON_WRITERS = {".xlsx": comparison_xlsx, ".csv": comparison_csv}
_NOT_EXPORTED: dict[Kind, str] = {
    "sweep": "This is a sweep. For a table of it, use: lastleg sweep ... --csv FILE",
    "front": "This is a front. For a table of it, use: lastleg pareto ... --csv FILE",
}


def export_command(
    file: Annotated[Path, Argument(metavar="PLAN", readable=False, help="Saved by solve or compare.")],
    out: Annotated[
        Path, Option(metavar="FILE", readable=False, help=f"Its ending sets the format: {', '.join(PLAN_WRITERS)}.")
    ],
) -> None:
    """Write a saved plan or comparison as Excel, CSV or GeoJSON."""
    with plain_errors():
        check_out(out, str(file))
        saved = open_result(file, _NOT_EXPORTED)
        if isinstance(saved, Plan):
            contents = _writer(PLAN_WRITERS, out, "plan")(*_audited([saved]))
        else:
            contents = _writer(COMPARISON_WRITERS, out, "comparison")(judge(_audited(saved.plans)))
        write_whole(out, contents)


def _writer(writers: Mapping[str, T], out: Path, what: str) -> T:
    if (writer := writers.get(out.suffix.lower())) is None:
        *others, last = writers
        raise InputError(f"Cannot write {out}: for a {what}, the name must end in {', '.join(others)} or {last}.")
    return writer


def _audited(plans: Sequence[Plan]) -> list[Plan]:
    for plan in plans:
        if faults := audit(plan):
            tell(f"Error: {Entry.of(plan).title} fails its audit with {counted(len(faults), 'fault')}.", style="red")
            for fault in faults:
                tell(f"  {fault}")
            tell("Nothing was written.")
            raise Exit(FAULT_FOUND)
    return [drawn_up_again(plan) for plan in plans]
