import os

import pyodbc
from given import ECHO, ORDERS, RUNS, SAMPLE, SCHEMAS, with_markers

ADDRESS = "Server={PGHOST};Port={PGPORT};Database={PGDATABASE};Uid={PGUSER};Pwd={PGPASSWORD}".format(**os.environ)
# The last two make the driver read through a cursor, as Tableau has it do.
OPTIONS = "BoolsAsChar=0;UseDeclareFetch=1;Fetch=40"

with pyodbc.connect(f"Driver={{PostgreSQL Unicode}};{ADDRESS};{OPTIONS}") as connection:
    cursor = connection.cursor()
    for schema in SCHEMAS:
        for table in cursor.tables(schema=schema).fetchall():
            print(table)
            # The driver's own columns come after the standard's 18, and hold OIDs.
            print([column[:18] for column in cursor.columns(table=table.table_name, schema=schema)])
            print(cursor.primaryKeys(table.table_name, schema=schema).fetchall())
            print(cursor.foreignKeys(foreignTable=table.table_name, foreignSchema=schema).fetchall())
            print(cursor.statistics(table.table_name, schema=schema).fetchall())
    print(cursor.procedures(schema="public").fetchall())
    print(cursor.procedureColumns(procedure="with_tax").fetchall())

    values = cursor.execute(SAMPLE).fetchone()
    for _ in range(RUNS):
        print(cursor.execute(with_markers(ECHO, "?"), *values).fetchall())
    print([column[:2] for column in cursor.description])
    print(cursor.execute(ORDERS).fetchall())
