"""The `lastleg` command."""
