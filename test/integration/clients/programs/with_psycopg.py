import psycopg
from given import ECHO, LISTING, ORDERS, RUNS, SAMPLE, SCHEMAS, with_markers
from psycopg.types import TypeInfo
from psycopg.types.json import Json

with psycopg.connect() as connection:
    print(connection.execute(with_markers(LISTING, "%s"), [SCHEMAS]).fetchall())
    print(TypeInfo.fetch(connection, "numeric"), TypeInfo.fetch(connection, "hstore"))

    sample = connection.execute(SAMPLE).fetchone()
    values = [Json(value) if isinstance(value, dict) else value for value in sample]
    for binary, marker in [(False, "%t"), (True, "%b")]:
        for _ in range(RUNS):
            cursor = connection.execute(with_markers(ECHO, marker), values, binary=binary)
            print(cursor.fetchall())
        print([tuple(column) for column in cursor.description])

    with connection.cursor(name="pages") as cursor:
        cursor.itersize = 40
        print(list(cursor.execute(ORDERS)))

    with connection.pipeline():
        cursors = [connection.execute("SELECT %s + 1", [number]) for number in range(3)]
    print([cursor.fetchone() for cursor in cursors])

    with connection.cursor() as cursor:
        cursor.execute("CREATE TEMP TABLE copied AS SELECT * FROM every_type WHERE false")
        with cursor.copy("COPY copied FROM STDIN") as copy:
            copy.write_row(values)
        print(cursor.execute("SELECT * FROM copied").fetchall())

    try:
        with connection.transaction():
            connection.execute("SELECT 1 / %s", [0])
    except psycopg.errors.DivisionByZero as error:
        print(error.sqlstate, connection.info.transaction_status.name)
    connection.rollback()
