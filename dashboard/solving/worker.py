"""What the dashboard asks of its workers, and what they answer."""

from engine.studies.workers.requests import Outcome, Request

__all__ = ["Outcome", "Request"]
