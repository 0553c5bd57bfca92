"""The dashboard's workers are the engine's."""

from engine.studies.workers.pool import Job, Pool

__all__ = ["Job", "Pool"]
