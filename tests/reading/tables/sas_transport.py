"""Writes a frame as a SAS transport file (version 5), which no dependency can do."""

import math
import struct

import pandas as pd

STAMP = "01JAN21:00:00:00"


def ibm_float(value):
    if not value:
        return bytes(8)
    exponent = math.floor(math.log2(abs(value)) / 4) + 1
    fraction = round(abs(value) / 16**exponent * 2**56)
    return bytes([128 * (value < 0) + 64 + exponent]) + fraction.to_bytes(7, "big")


def padded(content):
    content = content.encode() if isinstance(content, str) else content
    return content.ljust(-(-len(content) // 80) * 80)


def heading(kind, numbers="0" * 30):
    return padded(f"HEADER RECORD*******{kind:8}HEADER RECORD!!!!!!!{numbers}")


def sas_transport(frame):
    """Every column takes eight bytes: text, a number or a date."""
    fields, columns = b"", []
    for number, (name, column) in enumerate(frame.items()):
        is_date, is_text = column.dtype.kind == "M", column.dtype == "str"
        values = (column - pd.Timestamp("1960")).dt.days if is_date else column
        columns.append([cell.ljust(8).encode() if is_text else ibm_float(cell) for cell in values])
        form, blank = (b"DATE" if is_date else b"").ljust(8), b" " * 8
        about = (1 + is_text, 0, 8, number + 1, name.ljust(8).encode(), blank * 5, form, 0, 0, 0)
        fields += struct.pack(
            ">hhhh8s40s8shhh2s8shhl52s", *about, b"", blank, 0, 0, 8 * number, b""
        )
    return b"".join(
        [
            heading("LIBRARY"),
            padded(f"SAS     SAS     SASLIB  9.4     Linux   {'':24}{STAMP}"),
            padded(STAMP),
            heading("MEMBER", "000000000000000001600000000140"),
            heading("DSCRPTR"),
            padded(f"SAS     CASES   SASDATA 9.4     Linux   {'':24}{STAMP}"),
            padded(STAMP),
            heading("NAMESTR", f"000000{frame.shape[1]:04}{'0' * 20}"),
            padded(fields),
            heading("OBS"),
            padded(b"".join(b"".join(row) for row in zip(*columns, strict=True))),
        ]
    )
