"""Places, settings, scenarios and plans: the data that every other layer speaks in."""
