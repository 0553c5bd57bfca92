"""The `lastleg` command: the engine's subcommands, or else the dashboard. Only the dashboard imports Streamlit."""

import atexit
import gc
import os
import re
import signal
import sys
import tomllib
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Annotated, Any

from typer import Context, Option, Typer

from engine.cli.app import Subcommands
from engine.cli.terminal import configure_streams, exit_on_error
from engine.files import map_tiles
from engine.files.geocoding import service as geocoding
from engine.model.errors import InputError
from engine.studies.workers.cluster import SCHEDULER_VARIABLE
from engine.travel.sources.osrm import DRIVING_VARIABLE, WALKING_VARIABLE, configured_delay_s

HERE = Path(__file__).resolve().parent
LOOPBACK = "127.0.0.1"
EVERY_INTERFACE = ("0.0.0.0", "::")
# Our pages and streamlit-folium are left out: Streamlit serves a component only if a page run declares it.
SLOW_IMPORTS = ("pandas", "folium.plugins", "plotly.graph_objects")
SERVICE_VARIABLES = {
    "--osrm": DRIVING_VARIABLE,
    "--osrm-walk": WALKING_VARIABLE,
    "--geocoder": geocoding.SERVICE_VARIABLE,
    "--scheduler": SCHEDULER_VARIABLE,
    "--tiles": map_tiles.TILES_VARIABLE,
    "--tiles-credit": map_tiles.CREDIT_VARIABLE,
}
BASE_PATH_VARIABLES = ("LASTLEG_BASE_PATH", "STREAMLIT_SERVER_BASE_URL_PATH")
COMMAND_GC_THRESHOLD = 100_000  # new objects between two collections
# While a page is being drawn, the server waits this long for the GIL before each of its hundreds of messages.
SWITCH_INTERVAL_S = 0.0005
_PATH_PART = re.compile(r"[\w~-][\w.~-]*", re.ASCII)

app = Typer(
    name="lastleg", cls=Subcommands, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def main() -> None:
    configure_streams()
    if sys.argv[1:] and not sys.argv[1].startswith("-"):  # a command; the dashboard's server runs for long
        _collect_garbage_rarely()
    app(prog_name="lastleg")


def _collect_garbage_rarely() -> None:
    """Modules and the compiler's tables last until the end. Scanning them, also on exit, would take half a second."""
    gc.freeze()
    gc.set_threshold(COMMAND_GC_THRESHOLD)
    atexit.register(gc.freeze)


@app.callback(invoke_without_command=True)
def dashboard(
    context: Context,
    port: Annotated[int | None, Option(min=1, max=65535, metavar="N", help="The dashboard's port.")] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="The address that the dashboard listens on.")] = LOOPBACK,
    base_path: Annotated[str | None, Option(metavar="PATH", help="Serve under this path, such as /lastleg.")] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
    osrm: Annotated[str | None, Option(metavar="URL", help="An OSRM server, for driving distances.")] = None,
    osrm_walk: Annotated[str | None, Option(metavar="URL", help="A second one, for walkers and robots.")] = None,
    geocoder: Annotated[str | None, Option(metavar="URL", help="For addresses: a server, or nominatim.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler, to run the studies.")] = None,
    tiles: Annotated[
        str | None, Option(metavar="URL", help="Map tiles: an address with {z}, {x} and {y}, or none.")
    ] = None,
    tiles_credit: Annotated[str | None, Option(metavar="TEXT", help="Whom the maps credit for those tiles.")] = None,
) -> None:
    """Compare trucks, electric vans, drones, robots and parcel lockers on your own customer list.

    Without a command, this starts the dashboard.
    """
    named = {"--osrm": osrm, "--osrm-walk": osrm_walk, "--geocoder": geocoder, "--scheduler": scheduler}
    named |= {"--tiles": tiles, "--tiles-credit": tiles_credit}
    services = {flag: address for flag, address in named.items() if address is not None}
    with exit_on_error():
        if context.invoked_subcommand is None:
            if not host.strip():  # a server takes an empty address to mean every interface
                raise InputError(f"--host needs an address, such as {LOOPBACK}.")
            _configure_services(services)
            start_dashboard(host, port, not no_browser, configured_base_path(base_path))
        elif flag := next((flag for flag in services if flag.startswith("--tiles")), None):
            raise InputError(f"{flag} is for the dashboard. For a command's report, set {SERVICE_VARIABLES[flag]}.")
        elif services:
            raise InputError(f"{next(iter(services))} is for the dashboard here. A command takes it after its name.")
        elif port is not None or host != LOOPBACK or no_browser or base_path is not None:
            raise InputError(
                "--port, --host, --base-path and --no-browser are for the dashboard, and go without a command."
            )


def _configure_services(addresses: dict[str, str]) -> None:
    """Pass the addresses, keyed by flag, to the dashboard through the environment. No service is contacted yet."""
    for flag, address in addresses.items():
        if not address.strip():
            raise InputError(f"{flag} needs {'a text' if flag == '--tiles-credit' else 'an address'}.")
    if "--geocoder" in addresses:
        geocoding.configured_service(addresses["--geocoder"])  # reject a bad address now, not at the first upload
    os.environ.update({SERVICE_VARIABLES[flag]: address.strip() for flag, address in addresses.items()})
    map_tiles.named_tiles()  # every page needs these settings, so a mistake must not wait for the first
    configured_delay_s()


def configured_base_path(given: str | None) -> str | None:
    """The path without its outer slashes. With None, Streamlit's own files may still set one."""
    if given is None and (given := next(filter(None, map(os.environ.get, BASE_PATH_VARIABLES)), None)) is None:
        return None
    path = given.strip().strip("/")
    if path and not all(map(_PATH_PART.fullmatch, path.split("/"))):
        raise InputError("The base path must look like /lastleg or /tools/lastleg: letters, digits, '-', '_' and '.'.")
    return path


def start_dashboard(host: str, port: int | None, open_browser: bool, base_path: str | None = None) -> None:
    """Serve until interrupted. Without a port, the first free one from 8501 is taken."""
    import streamlit as st

    @asynccontextmanager
    async def announce(_: object) -> AsyncIterator[None]:
        Thread(target=_announce, args=(host, open_browser), daemon=True).start()
        yield

    # After shutting down, the server raises the signal again. By default, that would skip the last autosave.
    for number in signal.Signals:
        if number.name in ("SIGTERM", "SIGQUIT", "SIGBREAK"):  # each system has only some of them
            signal.signal(number, signal.default_int_handler)
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    options = server_options(host, port) | ({} if base_path is None else {"server.baseUrlPath": base_path})
    with suppress(KeyboardInterrupt):
        st.App(HERE / "app.py", lifespan=announce).run(config=options)


def server_options(host: str, port: int | None) -> dict[str, Any]:
    """Return our configuration as flags, which apply in any folder and override the user's Streamlit files."""
    in_wheel, in_checkout = (folder / ".streamlit" / "config.toml" for folder in (HERE, HERE.parent))
    sections = tomllib.loads((in_wheel if in_wheel.exists() else in_checkout).read_text(encoding="utf-8"))
    options = {f"{section}.{name}": value for section, values in sections.items() for name, value in values.items()}
    # We print our own greeting, because Streamlit's advertises and may ask an outside service for our address.
    options |= {"server.address": host, "server.headless": True, "logger.hideWelcomeMessage": True}
    # A full garbage collection after every page run would delay that run's last messages and the next click.
    options["runner.postScriptGC"] = False
    return options if port is None else options | {"server.port": port}


def _announce(host: str, open_browser: bool) -> None:
    from streamlit import get_option

    name = "localhost" if host in EVERY_INTERFACE else f"[{host}]" if ":" in host else host
    path = get_option("server.baseUrlPath").strip("/")
    address = f"http://{name}:{get_option('server.port')}" + (f"/{path}/" if path else "")
    print(f"Lastleg is running at {address}\nPress Ctrl+C to stop it.", flush=True)
    if open_browser:
        webbrowser.open(address)
    for module in SLOW_IMPORTS:  # import them while the browser starts, so that the first page need not
        import_module(module)
