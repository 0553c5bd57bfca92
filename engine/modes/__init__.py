"""The delivery modes: a small file for each, one registry, and the way from a scenario to an audited plan."""
