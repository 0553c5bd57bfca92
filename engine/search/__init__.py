"""ALNS with its budgets, and the tools for compiled code. Knows nothing of vehicles."""
