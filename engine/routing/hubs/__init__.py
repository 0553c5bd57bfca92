"""A carrier halts at sites, from which walkers, robots or drones cover the rest."""
