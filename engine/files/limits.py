"""How large a file and a customer list may be."""

from engine.model.errors import InputError

MB = 1024 * 1024
MOST_CUSTOMERS = 5_000
MOST_FILE_MB = 4_000  # of any upload: a saved scenario with two matrices for `MOST_ROWS` places must reopen
MOST_LIST_MB = 50
MOST_UNPACKED_MB = 100
MOST_ROWS = 10_000  # room for sites and subtotals beside the customers
MOST_COLUMNS = 1_000
MOST_CELLS = 20_000_000  # in the rectangle round a sheet's values, all of which the workbook reader holds in memory
HEADER_WITHIN_ROWS = 20
ROWS_READ = MOST_ROWS + HEADER_WITHIN_ROWS + 1  # a sheet that reaches this is too long, so the rest is never read


def check_list_size(size: int) -> None:
    if size > MOST_LIST_MB * MB:
        raise InputError(
            f"The file has {size / MB:,.1f} MB; Lastleg reads lists of up to {MOST_LIST_MB} MB. "
            "Keep only the sheet and the columns that it needs."
        )


def check_customers(count: int, holder: str = "The list has") -> None:
    if count > MOST_CUSTOMERS:
        raise InputError(
            f"{holder} {count:,} customers; Lastleg plans for up to {MOST_CUSTOMERS:,}. Split them by depot or by day."
        )
