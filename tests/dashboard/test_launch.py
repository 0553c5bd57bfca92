import subprocess
import sys

from dashboard.launch import server_options


def test_the_theme_and_the_privacy_settings_hold_in_any_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    options = server_options("127.0.0.1", None)
    assert options["browser.gatherUsageStats"] is False
    assert options["server.address"] == "127.0.0.1"
    assert options["client.showErrorDetails"] == "none"
    assert options["theme.primaryColor"].startswith("#")
    assert "server.port" not in options


def test_headless_commands_do_not_load_streamlit():
    script = "import sys, dashboard.launch, engine.cli.app; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
