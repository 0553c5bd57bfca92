"""Write places as an Excel workbook, which unlike CSV keeps `007` and `=1+1` as text when a spreadsheet opens it."""

import io

from engine.files.customer_csv import place_rows
from engine.files.sheets.sheet import Number
from engine.model.scenario import Scenario

MIME_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def places_xlsx(scenario: Scenario) -> bytes:
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        sheet, as_text = workbook.add_worksheet("Places"), workbook.add_format({"num_format": "@"})
        for row, cells in enumerate(place_rows(scenario)):
            for column, cell in enumerate(cells):
                if isinstance(cell, Number):
                    sheet.write_number(row, column, float(cell))
                elif cell:
                    sheet.write_string(row, column, cell, as_text)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return file.getvalue()
