"""The genetic algorithms of three papers. Each module's `configure` gives its search, as published or as a hybrid."""
