"""Formulas of the physical world: distance, traffic, energy, flight and freshness."""
