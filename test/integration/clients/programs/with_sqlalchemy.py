import pandas
import sqlalchemy
from given import ECHO, RUNS, SAMPLE, SCHEMAS, with_markers

# Superset connects through psycopg2, and SQLAlchemy's own default is psycopg 3.
for driver in ["psycopg2", "psycopg"]:
    engine = sqlalchemy.create_engine(f"postgresql+{driver}://", pool_pre_ping=True)
    inspector = sqlalchemy.inspect(engine)
    print(inspector.get_schema_names(), inspector.default_schema_name, inspector.get_view_definition("flagged"))
    print(inspector.get_enums(), inspector.get_sequence_names(), inspector.get_materialized_view_names())
    for schema in SCHEMAS:
        for name in sorted(inspector.get_table_names(schema) + inspector.get_view_names(schema)):
            print(name, inspector.get_columns(name, schema), inspector.get_table_comment(name, schema))
            table = sqlalchemy.Table(name, sqlalchemy.MetaData(), schema=schema, autoload_with=engine)
            print(sqlalchemy.schema.CreateTable(table).compile(engine))

    with engine.connect() as connection:
        table = sqlalchemy.Table("every_type", sqlalchemy.MetaData(), autoload_with=connection)
        sample = connection.execute(sqlalchemy.text(SAMPLE)).one()
        parameters = [
            sqlalchemy.bindparam(f"p{number}", value, type_=column.type)
            for number, (value, column) in enumerate(zip(sample, table.columns), start=1)
        ]
        echo = sqlalchemy.text(with_markers(ECHO, r":p\1")).bindparams(*parameters)
        for _ in range(RUNS):
            print([[bytes(v) if isinstance(v, memoryview) else v for v in row] for row in connection.execute(echo)])

    frame = pandas.read_sql("SELECT id, flag, wide, words, day, wall, instant FROM every_type ORDER BY id", engine)
    for mode in ["fail", "replace", "append"]:
        frame.to_sql("written", engine, index=False, if_exists=mode)
    written = pandas.read_sql_table("written", engine).sort_values("id", ignore_index=True)
    print(written.dtypes, written.to_csv())
    with engine.begin() as connection:
        connection.exec_driver_sql("DROP TABLE written")
