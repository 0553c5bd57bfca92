"""Exact methods, for scenarios small enough to prove a plan optimal.

`solver` chooses between `branching` over sets of orders, and the models in `milp`, which start from `heuristic`'s plan.
"""
