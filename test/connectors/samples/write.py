"""Writes the samples beside it with pyarrow, in forms that no library for Node writes."""
import datetime as dt
from decimal import Decimal
from pathlib import Path

import pyarrow as pa

folder = Path(__file__).parent
COLUMNS = {
    "flag": (pa.bool_(), True),
    "large": (pa.int64(), -(2**63)),
    "unsigned": (pa.uint64(), 2**64 - 1),
    "single": (pa.float32(), 1.5),
    "price": (pa.decimal128(30, 2), Decimal("-1234567890123456789012.34")),
    "small_price": (pa.decimal128(5, 2), Decimal("-0.05")),
    "day": (pa.date64(), dt.date(1969, 12, 31)),
    "clock": (pa.time32("ms"), dt.time(1, 2, 3, 4000)),
    "instant": (pa.timestamp("ns", "Europe/Paris"), 1_700_000_000_123_456_789),
    "span": (pa.duration("s"), 90),
    "note": (pa.large_string(), "é" * 40),
    "viewed": (pa.string_view(), "longer than twelve bytes"),
    "code": (pa.dictionary(pa.int8(), pa.string()), "a"),
    "list": (pa.large_list(pa.int16()), [1, None]),
    "pair": (pa.list_(pa.int32(), 2), [1, 2]),
    "pairs": (pa.map_(pa.string(), pa.float64()), [("k", 0.5)]),
    "nested": (pa.struct([("bytes", pa.binary()), ("nothing", pa.null())]), {"bytes": b"\x01"}),
}
table = pa.table({name: pa.array([value, None] * 50, kind) for name, (kind, value) in COLUMNS.items()})

for name, start, codec in [("lz4.arrow", pa.ipc.new_file, "lz4"), ("zstd.arrows", pa.ipc.new_stream, "zstd")]:
    with start(folder / name, table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as writer:
        writer.write_table(table)

# Longer than a block of LZ4.
numbers = pa.table({"n": [n % 7 for n in range(30_000)]})
with pa.ipc.new_file(folder / "blocks.arrow", numbers.schema, options=pa.ipc.IpcWriteOptions(compression="lz4")) as writer:
    writer.write_table(numbers)
