"""Write places as an Excel workbook, which unlike CSV keeps `007` and `=1+1` as text when a spreadsheet opens it."""

from engine.files.customer_csv import place_table
from engine.files.exports.workbook import MIME_TYPE, workbook_bytes
from engine.model.scenario import Scenario

__all__ = ["MIME_TYPE", "places_xlsx"]


def places_xlsx(scenario: Scenario) -> bytes:
    return workbook_bytes([place_table(scenario)])
