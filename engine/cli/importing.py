"""The `import` command."""

from engine.cli import options
from engine.cli.failing import plain_errors
from engine.cli.terminal import tell, tell_each, write_data
from engine.files.customer_csv import places_csv
from engine.files.loading import load
from engine.files.phrases import listed
from engine.ledger.remarks import assumptions
from engine.model.place import KINDS
from engine.model.wording import counted


def import_command(source: options.Input, out: options.Out = None) -> None:
    """Print the places read from a file, as CSV."""
    with plain_errors():
        options.check_out(out, source)
        scenario = load(source)
        if out:
            scenario.save(out)
    write_data(places_csv(scenario))
    found = [counted(len(places), kind) for kind in KINDS if (places := scenario.of_kind(kind))]
    tell(f"Read {listed(found) or 'no places'}.")
    tell_each("Note", assumptions(scenario))
