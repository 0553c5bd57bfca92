"""What the dashboard lends to the command line, since the engine may not import it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from typer import Context

from engine.model.disk import write_whole
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.modes.options import Options
from engine.studies.comparison import Comparison
from engine.studies.sweeps.findings import Findings
from engine.studies.trade_offs import Front

Result = Plan | Comparison | Front | Findings


class Dashboard(NamedTuple):
    start: Callable[[str, int | None, bool], None]  # host, port, whether to open a browser
    report_html: Callable[[Result, Scenario, Options], str]  # the scenario and options as they were asked for


def save_report(context: Context, path: Path | None, result: Result, scenario: Scenario, options: Options) -> None:
    if path:
        write_whole(path, context.obj.report_html(result, scenario, options))
