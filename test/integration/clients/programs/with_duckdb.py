import tempfile

import duckdb
from duckdb_extensions import import_extension
from given import RUNS

with tempfile.TemporaryDirectory() as folder:
    connection = duckdb.connect(config={"extension_directory": folder, "autoinstall_known_extensions": False})
    import_extension("postgres_scanner", con=connection)
    connection.execute("LOAD postgres_scanner; ATTACH '' AS remote (TYPE postgres, READ_ONLY)")
    listing = "SELECT * FROM (SHOW ALL TABLES) WHERE schema IN ('public', 'sales') ORDER BY name"
    print(connection.execute(listing).fetchall())
    print(connection.execute('SELECT * FROM remote.sales."Orders" WHERE quantity = 3 ORDER BY id').fetchall())

    # It sends no parameters on: it writes their values into a binary COPY.
    query = "SELECT COLUMNS(e.*)::text, f.words FROM remote.every_type e LEFT JOIN remote.flagged f USING (id) WHERE e.id >= ?"
    for _ in range(RUNS):
        print(connection.execute(f"{query} ORDER BY e.id", [1]).fetchall())
