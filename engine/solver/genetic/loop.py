"""The entry to both kinds of genetic search. They share one entry point, since most of their code is the same."""

from engine.solver.genetic.hybrid.loop import run_hybrid
from engine.solver.genetic.population import Population
from engine.solver.genetic.published.loop import run_published
from engine.solver.jit import kernel
from engine.solver.routes.state import State


@kernel
def run_genetic(state: State, population: Population) -> None:
    """Run until generation `run.pause_at`, but return to Python after a few steps, even within a generation."""
    if population.params.as_published:
        run_published(state, population)
    else:
        run_hybrid(state, population)
