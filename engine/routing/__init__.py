"""Compiled moves and costs: a folder for each family of problems, and `core` for what they share."""
