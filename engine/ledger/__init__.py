"""Audit and price a plan in plain Python, sharing no bookkeeping with the search."""
