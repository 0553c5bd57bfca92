"""The `lastleg` command. Streamlit is imported only when the dashboard is asked for."""

import tomllib
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
EVERY_INTERFACE = ("0.0.0.0", "::")


def main() -> None:
    from engine.cli import app

    app.main(start_dashboard)


def start_dashboard(host: str, port: int | None, open_browser: bool) -> None:
    """Serve until interrupted. Without a port, the first free one from 8501 is taken."""
    from streamlit.web import bootstrap

    options = server_options(host, port, open_browser)
    bootstrap.load_config_options(options)
    bootstrap.run(str(HERE / "app.py"), False, [], options)


def server_options(host: str, port: int | None, open_browser: bool) -> dict[str, Any]:
    """Our configuration as flags, which hold in any folder and outrank the user's own Streamlit files."""
    in_wheel, in_checkout = (folder / ".streamlit" / "config.toml" for folder in (HERE, HERE.parent))
    sections = tomllib.loads((in_wheel if in_wheel.exists() else in_checkout).read_text(encoding="utf-8"))
    options = {f"{section}.{name}": value for section, values in sections.items() for name, value in values.items()}
    options |= {
        "server.address": host,
        "server.headless": not open_browser,
        # Left unset, Streamlit asks an outside service for the machine's public address.
        "browser.serverAddress": "localhost" if host in EVERY_INTERFACE else host,
    }
    return options if port is None else options | {"server.port": port}
