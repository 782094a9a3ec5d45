import pyarrow
from adbc_driver_postgresql import dbapi
from given import ECHO, ORDERS, RUNS, SAMPLE, SCHEMAS

with dbapi.connect("postgresql://") as connection, connection.cursor() as cursor:
    for schema in SCHEMAS:
        objects = connection.adbc_get_objects(catalog_filter="firesteel", db_schema_filter=schema).read_all()
        tables = objects.to_pylist()[0]["catalog_db_schemas"][0]["db_schema_tables"]
        # The driver asks for tables and columns without ORDER BY.
        for table in sorted(tables, key=lambda table: table["table_name"]):
            table["table_columns"].sort(key=lambda column: column["ordinal_position"])
            print(table)
    print(connection.adbc_get_table_schema("every_type"))

    # Without parameters, the driver reads through binary COPY.
    cursor.execute(ORDERS)
    print(cursor.fetch_arrow_table().to_pylist())
    cursor.execute(SAMPLE)
    sample = cursor.fetch_arrow_table()
    print(sample.schema, sample.to_pylist())

    # It binds no extension types, so those go as the text that they stand for.
    cursor.execute("SELECT exact::text, price::text, key::text, document::text, tree::text FROM every_type WHERE id = 1")
    texts = cursor.fetch_arrow_table()
    columns = {name: (texts if name in texts.column_names else sample)[name] for name in sample.column_names}
    for _ in range(RUNS):
        cursor.execute(ECHO, pyarrow.table(columns).to_batches()[0])
        print(cursor.fetch_arrow_table().to_pylist())

    print(cursor.adbc_ingest("ingested", sample.select(["id", "flag", "wide", "words", "instant"]), temporary=True))
    cursor.execute("SELECT * FROM ingested")
    print(cursor.fetch_arrow_table().to_pylist())
