"""Open the saved result that a command is given."""

from collections.abc import Mapping
from pathlib import Path

from engine.files.decoding import decode
from engine.files.kinds import Kind, json_object, kind_of
from engine.model.disk import read_whole
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.studies.comparison import Comparison
from engine.studies.trade_offs import Front

_NO_RESULT: dict[Kind, str] = {
    "scenario": "This is a scenario, not a plan. Make a plan from it with: lastleg solve ... --out plan.json",
    "work": "This is saved work, not a plan. Open it in the dashboard, which audits every plan, and use Export there.\n"
    "For a plan file, choose Plan file (JSON) under Export on the Plan page.",
    "sweep": "This is a sweep, which keeps the totals of its plans but not their tours.",
}


def open_result(file: Path, refusals: Mapping[Kind, str] | None = None) -> Plan | Comparison | Front:
    """`refusals` has the command's own words for kinds of file that it does not take."""
    text = decode(read_whole(file), [])
    kind = kind_of(text, json_object(text)) or "plan"
    if refusal := {**_NO_RESULT, **(refusals or {})}.get(kind):
        raise InputError(refusal)
    if kind == "plan":
        return Plan.from_json(text)
    result = Front.from_json(text) if kind == "front" else Comparison.from_json(text)
    if not result.plans:
        raise InputError(f"This {kind} holds no plans.")
    return result
