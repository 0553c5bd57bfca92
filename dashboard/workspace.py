"""All that one browser is working on. Widgets only mirror it, so a page switch loses nothing."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.solving.pool import Pool
from dashboard.solving.run import Question, Run
from engine import InputError, Scenario
from engine.model.place import Place

UNDO_STEPS = 100


@dataclass
class Workspace:
    scenario: Scenario
    question: Question = field(default_factory=Question)
    run: Run | None = None
    selected_id: str | None = None
    shown_entry: str | None = None  # on the Plan page; the winner unless chosen
    street_map: bool = True
    problem: str | None = None  # why the last action was refused
    acknowledged: tuple[str, int] = ("", 0)  # the map's frame, and its last gesture that was applied
    document: int = 0  # changes when another scenario is opened, and the map must find it
    past: deque[tuple[Scenario, int]] = field(default_factory=lambda: deque(maxlen=UNDO_STEPS))
    future: list[tuple[Scenario, int]] = field(default_factory=list)

    @property
    def selected(self) -> Place | None:
        return next((place for place in self.scenario.places if place.id == self.selected_id), None)

    @property
    def stale_because(self) -> list[str]:
        return self.run.changes(self.scenario, self.question) if self.run else []

    def edit(self, scenario: Scenario) -> None:
        if scenario != self.scenario:
            self.past.append((self.scenario, self.document))
            self.future.clear()
            self.scenario = scenario

    def open(self, scenario: Scenario) -> None:
        self.edit(scenario)
        self.document += 1
        self.selected_id = None

    def change_settings(self, changes: Mapping[str, Any]) -> None:
        self.edit(self.scenario.with_settings(changes))

    def undo(self) -> None:
        if self.past:
            self.future.append((self.scenario, self.document))
            self.scenario, self.document = self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append((self.scenario, self.document))
            self.scenario, self.document = self.future.pop()

    def ask(self, **changes: Any) -> None:
        self.question = replace(self.question, **changes)

    def compare(self, pool: Pool) -> None:
        """Sites that are suggested for the comparison join the scenario, where they can be edited."""
        if not self.scenario.of_kind("customer"):
            raise InputError("There are no customers yet. Upload a list, open a sample or place some on the map.")
        self.run = Run.start(pool, self.scenario, self.question, self.run)
        self.edit(self.run.scenario)
