"""The largest inputs that are taken. Past these, a file is refused before it fills the memory."""

from ..base.errors import CurveMapError

MEGABYTE = 1024**2
MAX_UPLOAD_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_ARCHIVE_MEMBERS = 2_000
MAX_AREAS = 150_000
MAX_TIME_POINTS = 20_000
MAX_COLUMNS = MAX_AREAS + 100
MAX_CELLS = 150_000_000
MAX_SHEET_CELLS = 20_000_000


def _check(amount: int, most: int, name: str, unit: str, remedy: str) -> None:
    if amount > most:
        raise CurveMapError(f"{name} has {amount:,} {unit}, and the limit is {most:,}. {remedy}.")


def check_upload(name: str, size: int) -> None:
    megabytes = -(-size // MEGABYTE)
    remedy = "Compress it with gzip or zip, or keep only the columns and dates you need"
    _check(megabytes, MAX_UPLOAD_BYTES // MEGABYTE, name, "MB", remedy)


def check_unpacked(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise CurveMapError(
            f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB. "
            "Keep only the columns, areas and dates you need."
        )


def check_members(name: str, count: int) -> None:
    _check(count, MAX_ARCHIVE_MEMBERS, name, "files in it", "Zip only the files you need")


def check_areas(name: str, count: int) -> None:
    _check(count, MAX_AREAS, name, "areas", "Use a part of the region, or larger areas")


def check_time_points(name: str, count: int) -> None:
    _check(count, MAX_TIME_POINTS, name, "time points", "Use a shorter period, or weekly values")


def check_cells(name: str, rows: int, columns: int) -> None:
    remedy = "Keep only the columns, areas and dates you need"
    _check(columns, MAX_COLUMNS, name, "columns", remedy)
    _check(rows * columns, MAX_CELLS, name, "cells", remedy)


def check_sheet(name: str, rows: int, columns: int) -> None:
    remedy = "Clear any stray cells far from the table, or save the sheet as CSV"
    _check(rows * columns, MAX_SHEET_CELLS, name, "cells in one sheet", remedy)
