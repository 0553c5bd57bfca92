"""The command line: its commands by name, and the dashboard where none is given."""

import io
import sys
from typing import Annotated

import typer
from typer import Option

from engine.cli.auditing import audit_command
from engine.cli.exporting import export_command
from engine.cli.failing import plain_errors
from engine.cli.importing import import_command
from engine.cli.lent import Dashboard
from engine.cli.services import name_services
from engine.cli.solving import compare_command, solve_command
from engine.cli.streets import streets_command
from engine.cli.studies import pareto_command, sweep_command
from engine.model.errors import InputError

LOOPBACK = "127.0.0.1"

app = typer.Typer(name="lastleg", add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def main(lent: Dashboard) -> None:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show must not cost the result
    app(prog_name="lastleg", obj=lent)


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    port: Annotated[int | None, Option(min=1, max=65535, metavar="N", help="The dashboard's port.")] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="The address that the dashboard listens on.")] = LOOPBACK,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
    osrm: Annotated[str | None, Option(metavar="URL", help="An OSRM server, for driving distances.")] = None,
    osrm_walk: Annotated[str | None, Option(metavar="URL", help="A second one, for walkers and robots.")] = None,
    geocoder: Annotated[str | None, Option(metavar="URL", help="For addresses: a server, or nominatim.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler, to run the studies.")] = None,
) -> None:
    """Compare trucks, electric vans, drones, robots and parcel lockers on your own customer list.

    Without a command, this starts the dashboard.
    """
    named = {"--osrm": osrm, "--osrm-walk": osrm_walk, "--geocoder": geocoder, "--scheduler": scheduler}
    services = {flag: address for flag, address in named.items() if address is not None}
    with plain_errors():
        if context.invoked_subcommand is not None:
            if services:
                raise InputError(
                    f"{next(iter(services))} is for the dashboard here. A command takes it after its name."
                )
            if port is not None or host != LOOPBACK or no_browser:
                raise InputError("--port, --host and --no-browser are for the dashboard, and go without a command.")
        elif not host.strip():  # servers take an empty address to mean every network
            raise InputError(f"--host needs an address, such as {LOOPBACK}.")
        else:
            name_services(services)
            context.obj.start(host, port, not no_browser)


app.command("import")(import_command)
app.command("export")(export_command)
app.command("solve")(solve_command)
app.command("compare")(compare_command)
app.command("pareto")(pareto_command)
app.command("sweep")(sweep_command)
app.command("streets")(streets_command)
app.command("audit")(audit_command)
