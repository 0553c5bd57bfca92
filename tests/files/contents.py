"""Read a file's contents as `engine.load` reads the file."""

from engine import Scenario
from engine.files.lists.reading import read_list
from engine.files.loading import open_bytes


def read_bytes(data, filename):
    opened = open_bytes(data, filename)
    return opened if isinstance(opened, Scenario) else read_list(opened).scenario()
