"""The least that makes an .xls or an .xlsb file. Cells are numbers, by row and column from 0."""

import struct

from tests.table_files import zipped


def old_excel(cells):
    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(part):
        return record(0x809, struct.pack("<HH12x", 0x600, part))

    def listed(offset):
        return begin(5) + record(0x85, struct.pack("<IHBB", offset, 0, 5, 0) + b"Cases") + end

    end = record(0xA)
    numbers = (record(0x203, struct.pack("<HHHd", *at, 0, cells[at])) for at in sorted(cells))
    stream = listed(len(listed(0))) + begin(0x10) + b"".join(numbers) + end
    sectors = max(8, -(-len(stream) // 512))

    def entry(name, kind, child, start, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", title, len(title), kind, 1, -1, -1, child, start, size
        )

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x2i4x6i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack(f"<{sectors + 2}i", -3, -2, *range(3, sectors + 2), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 512 * sectors)
    start = header.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0")
    return start + stream.ljust(512 * sectors, b"\0")


def binary_excel(**sheets):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + (
            bytes([len(body)]) + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    members, listed, links = {}, b"", ""
    for number, (title, cells) in enumerate(sheets.items(), 1):
        listed += record(156, struct.pack("<II", 0, number) + text(f"rId{number}") + text(title))
        links += f'<Relationship Id="rId{number}" Target="worksheets/sheet{number}.bin"/>'
        rows = b"".join(
            record(0, struct.pack("<I13x", row))
            + record(5, struct.pack("<IId", column, 0, cells[row, column]))
            for row, column in sorted(cells)
        )
        sheet = record(129) + record(148, bytes(16)) + record(145) + rows + record(146)
        members[f"xl/worksheets/sheet{number}.bin"] = sheet + record(130)
    members["xl/workbook.bin"] = record(131) + record(143) + listed + record(144) + record(132)
    members["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    return zipped(members)
