"""`lastleg export`: a saved plan or comparison as a file for other programs."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Argument, Exit, Option

from engine.cli.failing import FAULT_FOUND, plain_errors
from engine.cli.options import check_out
from engine.cli.terminal import tell
from engine.files.exports.comparisons import comparison_csv, comparison_xlsx
from engine.files.exports.geojson import plan_geojson
from engine.files.exports.plans import plan_csv, plan_xlsx
from engine.files.exports.writing import write_export
from engine.files.loading import read_results
from engine.ledger.books import draw_up
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.wording import counted
from engine.modes.solving import audit
from engine.studies.comparison import Comparison, judge
from engine.studies.entries import Entry

T = TypeVar("T")

PLAN_WRITERS: dict[str, Callable[[Plan], bytes]] = {
    ".xlsx": lambda plan: plan_xlsx(plan, Entry.of(plan).title),
    ".csv": plan_csv,
    ".geojson": plan_geojson,
}
COMPARISON_WRITERS = {".xlsx": comparison_xlsx, ".csv": comparison_csv}
_NOT_EXPORTED = {  # by a key that only such a file has
    "rows": "This is a sweep. For a table of it, use: lastleg sweep ... --csv FILE",
    "objectives": "This is a front. For a table of it, use: lastleg pareto ... --csv FILE",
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
        saved = _open(file)
        if isinstance(saved, Plan):
            contents = _writer(PLAN_WRITERS, out, "plan")(*_audited([saved]))
        else:
            contents = _writer(COMPARISON_WRITERS, out, "comparison")(judge(_audited(saved.plans)))
        write_export(out, contents)


def _open(file: Path) -> Plan | Comparison:
    text, keys = read_results(file)
    for key, message in _NOT_EXPORTED.items():
        if key in keys:
            raise InputError(message)
    if "plans" not in keys:
        return Plan.from_json(text)
    if not (comparison := Comparison.from_json(text)).plans:
        raise InputError("This comparison holds no plans.")
    return comparison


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
    return [_priced_afresh(plan) for plan in plans]


def _priced_afresh(plan: Plan) -> Plan:
    """A file may leave figures out, and its audit does not cover those of single visits."""
    fresh = draw_up(plan.scenario, Entry.of(plan).mode.rules, plan.tours, mode=plan.mode)
    figures = "totals", "cost_lines", "tours", "deliveries", "waves"
    return plan.model_copy(update={name: getattr(fresh, name) for name in figures})
