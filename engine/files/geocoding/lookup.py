"""Ask a geocoding service politely: each address once, and one request at a time from this whole computer.

The answers and the time of the last request are in one SQLite file, whose lock every browser tab and command shares.
"""

import hashlib
import os
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_cache_path

from engine.files.geocoding.service import Match, Service
from engine.model.errors import InputError

MISSES_KEPT_S = 24 * 3600  # the map gains addresses
LOCK_PATIENCE_S = 120
_TABLES = """
    CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, lat REAL, lon REAL, rough INTEGER, at REAL);
    CREATE TABLE IF NOT EXISTS requests (host TEXT PRIMARY KEY, at REAL);
"""


def look_up(service: Service, addresses: Iterable[str]) -> Iterator[tuple[str, Match | None]]:
    """Each address with its match, or None if there is none. Raises ServiceDown when the service does not answer."""
    path = Path(os.environ.get("LASTLEG_CACHE") or user_cache_path("lastleg")) / "geocoding.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=LOCK_PATIENCE_S, isolation_level=None)) as cache:
            cache.executescript(_TABLES)
            for address in addresses:
                yield address, _answer(cache, service, address)
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            f"The geocoding cache {path} cannot be used: {error}. Delete it, or set LASTLEG_CACHE to another folder."
        ) from None


def _answer(cache: sqlite3.Connection, service: Service, address: str) -> Match | None:
    key = hashlib.sha256(f"{service.url} {address.casefold()}".encode()).hexdigest()  # no address is kept on disk
    query = "SELECT lat, lon, rough FROM answers WHERE key = ? AND (lat IS NOT NULL OR at > ?)"
    if known := cache.execute(query, (key, time.time() - MISSES_KEPT_S)).fetchone():
        return None if known[0] is None else Match(known[0], known[1], bool(known[2]))
    with _turn(cache, service):
        match = service.ask(address)
        cache.execute("REPLACE INTO answers VALUES (?, ?, ?, ?, ?)", (key, *(match or [None] * 3), time.time()))
    return match


@contextmanager
def _turn(cache: sqlite3.Connection, service: Service) -> Iterator[None]:
    """Hold the lock for one request, which a failure counts as too. Waiting is done without it, so all get turns."""
    while True:
        cache.execute("BEGIN IMMEDIATE")
        (last,) = cache.execute("SELECT at FROM requests WHERE host = ?", (service.host,)).fetchone() or (0,)
        if not 0 < (wait_s := last + service.delay_s - time.time()) <= service.delay_s:  # more: the clock was set back
            break
        cache.execute("COMMIT")
        time.sleep(wait_s)
    try:
        yield
    finally:
        cache.execute("REPLACE INTO requests VALUES (?, ?)", (service.host, time.time()))
        cache.execute("COMMIT")
