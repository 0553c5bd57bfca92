"""Lastleg's engine. The names in `__all__` are its public interface; all else may change."""

from engine.files.loading import load
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.modes.sites import suggest
from engine.modes.solving import audit, solve
from engine.search.budget import Progress
from engine.studies.comparison import Comparison, compare

__all__ = ["Comparison", "InputError", "Plan", "Progress", "Scenario", "audit", "compare", "load", "solve", "suggest"]
