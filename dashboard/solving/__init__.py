"""Solving in worker processes, so that the server stays responsive and survives a crash in compiled code."""
