"""Machine code on disk: reused, damaged, read-only, locked and installed."""

import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

import pytest

from engine.solver.jit import cache, compile_for, entry_point, entry_points, integers, is_compiled

NOBODY = 65534


def add_one(values):
    values[0] += 1


def start():
    """Do as a new process would. Returns whether it had to compile."""
    entry, values = entry_point(add_one), integers(1)
    compile_for(entry, values)(values)
    assert values[0] == 1
    return not entry.overload((values,)).dispatcher.stats.cache_hits


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LASTLEG_CACHE", str(tmp_path_factory.mktemp("cache")))
        assert start()
        [checksum] = cache.user_cache().glob("*/checksum")
    return checksum.parent


@pytest.fixture
def folder(filled, monkeypatch):
    """The entry point's folder in a filled cache. Any user can reach it, unlike pytest's own folders."""
    with TemporaryDirectory() as root:
        Path(root).chmod(0o755)
        monkeypatch.setenv("LASTLEG_CACHE", root)
        monkeypatch.delenv("LASTLEG_PRECOMPILED", raising=False)
        monkeypatch.setattr(cache, "INSTALLED", Path(root) / "installed")
        cache.copy(filled, cache.user_cache())
        yield cache.user_cache() / filled.name


@contextmanager
def read_only(root):
    """Permissions do not bind root, who therefore acts as another user meanwhile."""
    for path in (root, *root.rglob("*")):
        path.chmod(0o555)
    if is_root := os.geteuid() == 0:
        os.seteuid(NOBODY)
    try:
        assert not cache.is_writable()
        yield
    finally:
        if is_root:
            os.seteuid(0)


def rewrite(pattern, change):
    def damage(folder):
        [file] = folder.glob(pattern)
        file.write_bytes(change(file.read_bytes()))

    return damage


def replace_with_file(path):
    shutil.rmtree(path)
    path.write_text("a file")


def replace_files_with_folders(folder):
    for file in (*folder.iterdir(), folder.with_name(f"{folder.name}.lock")):
        file.unlink(missing_ok=True)
        file.mkdir()


def garbage_with_its_checksum(folder):
    rewrite("*.nbi", lambda _: b"garbage")(folder)
    cache.write_checksum(folder)


DAMAGE = {
    "empty index": rewrite("*.nbi", lambda _: b""),
    "garbage index": garbage_with_its_checksum,
    "truncated data": rewrite("*.nbc", lambda data: data[:100]),
    "one wrong byte": rewrite("*.nbc", lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:]),
    "no checksum": lambda folder: (folder / "checksum").unlink(),
    "a file for the folder": replace_with_file,
    "a file for its parent": lambda folder: replace_with_file(folder.parent),
    "folders for the files": replace_files_with_folders,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_rebuilt(damage, folder, capfd):
    DAMAGE[damage](folder)
    assert [start(), start()] == [True, False]
    assert capfd.readouterr() == ("", "")


def test_a_filled_read_only_cache_is_used(folder):
    with read_only(folder.parent.parent):
        assert is_compiled(entry_point(add_one), integers(1))
        assert not start()


def test_an_empty_read_only_cache_is_done_without(folder):
    shutil.rmtree(folder)
    with read_only(folder.parent.parent):
        assert not is_compiled(entry_point(add_one), integers(1))
        assert start()


def test_a_file_named_as_the_cache_is_left_alone(folder, monkeypatch):
    (file := folder.with_name("notes.txt")).write_text("mine")
    monkeypatch.setenv("LASTLEG_CACHE", str(file))
    assert start()
    assert file.read_text() == "mine"


def test_code_that_cannot_be_saved_still_runs(folder, monkeypatch):
    def fail(_):
        raise OSError("No space left on device")

    shutil.rmtree(folder)
    monkeypatch.setattr(entry_points.Locator, "ensure_cache_path", fail)
    assert start()
    assert not cache.is_intact(folder)


def test_code_that_another_is_compiling_is_waited_for(folder, filled, monkeypatch):
    shutil.rmtree(folder)
    is_waiting, locked = Event(), cache.locked
    monkeypatch.setattr(cache, "locked", lambda name: is_waiting.set() or locked(name))
    with ThreadPoolExecutor(1) as thread:
        with locked(folder.name):
            compiled = thread.submit(start)
            is_waiting.wait()
            with locked(folder.name, timeout_s=0) as second:
                assert second is None
            cache.copy(filled, folder.parent)
        assert not compiled.result()


def test_installed_code_replaces_missing_and_damaged_code(folder):
    cache.export([folder.name], cache.INSTALLED)
    for damage in (shutil.rmtree, DAMAGE["truncated data"]):
        damage(folder)
        assert not start()
        assert cache.is_intact(folder)
    shutil.rmtree(folder)
    with read_only(folder.parent.parent):
        assert not start()


def test_installed_code_is_not_used_if_damaged_or_switched_off(folder, monkeypatch):
    cache.export([folder.name], cache.INSTALLED)
    shutil.rmtree(folder)
    with monkeypatch.context() as patch:
        patch.setenv("LASTLEG_PRECOMPILED", "0")
        assert not is_compiled(entry_point(add_one), integers(1))
    DAMAGE["one wrong byte"](cache.INSTALLED / folder.name)
    assert start()


def test_installing_again_drops_earlier_code(folder):
    shutil.copytree(folder, cache.INSTALLED / "earlier")
    cache.export([folder.name], cache.INSTALLED)
    assert [each.name for each in cache.INSTALLED.iterdir()] == [folder.name]


def aged(folder, name, days):
    """A copy of the folder that was last used so many days ago."""
    copy = folder if name == folder.name else shutil.copytree(folder, folder.with_name(name))
    os.utime(copy, (time.time() - days * 86_400,) * 2)
    return copy


@pytest.mark.parametrize("is_installed", [False, True])
def test_new_code_displaces_only_our_own_long_unused_code(folder, is_installed):
    aged(folder, f"door-alns-{'a' * 20}", 31)
    kept = [aged(folder, f"door-alns-{'b' * 20}", 29), aged(folder, "holiday-photos", 400)]
    kept.append(in_work := aged(folder, f"door-alns-{'c' * 20}", 31))
    cache.export([folder.name] * is_installed, cache.INSTALLED)
    shutil.rmtree(folder)
    with cache.locked(in_work.name):
        assert start() != is_installed
    assert {each.name.removesuffix(".lock") for each in folder.parent.iterdir()} == {e.name for e in (folder, *kept)}


def test_code_is_kept_if_it_was_loaded_lately_or_is_read_only(folder):
    aged(folder, folder.name, 31)
    assert not start()
    cache.prune()
    assert cache.is_intact(folder)
    aged(folder, folder.name, 31)
    with read_only(folder.parent.parent):
        cache.prune()
        assert not start()
