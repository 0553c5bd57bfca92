"""From rows of cells to places: what the columns mean, what the cells say, and what looks wrong."""
