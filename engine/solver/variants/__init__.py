"""The problem variants. Each has its own state, overrides some hooks, and subclasses `Solver`.

The hooks are in `routes.hooks` (building and evaluating a route), `routes.departure` (scheduling it),
`operators.insertion`, `operators.repair`, `operators.registry`, `alns.steps`, `alns.archive`, `genetic.hybrid.hooks`,
`genetic.published.decoding` and, for the variants with stops, `hubs.route` and `hubs.insertion`.
"""
