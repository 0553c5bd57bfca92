"""The five papers' headline comparisons, rerun on synthetic instances. `docs/papers.md` has the figures."""
