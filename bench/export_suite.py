"""Writes a suite's queries, and for TPC-DS its tables, from DuckDB's extension: export_suite.py SUITE SCALE FOLDER."""

import importlib
import pathlib
import sys

import duckdb

suite, scale, folder = sys.argv[1], float(sys.argv[2]), pathlib.Path(sys.argv[3])
package = pathlib.Path(importlib.import_module(f"duckdb_extension_{suite}").__file__).parent
db = duckdb.connect(config={"autoinstall_known_extensions": False})
db.load_extension(str(next(package.rglob(f"{suite}.duckdb_extension"))))

if suite == "tpcds":
    db.execute("CALL dsdgen(sf = ?)", [scale])
    for (table,) in db.execute("SHOW TABLES").fetchall():
        db.table(table).write_parquet(str(folder / f"{table}.parquet"))

(folder / "queries").mkdir(exist_ok=True)
for number, text in db.execute(f"FROM {suite}_queries()").fetchall():
    (folder / "queries" / f"q{number:02}.sql").write_text(text)
