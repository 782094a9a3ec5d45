import asyncio

import asyncpg
from given import ECHO, LISTING, ORDERS, RUNS, SAMPLE, SCHEMAS


async def main():
    # Each time a connection goes back, the pool resets it.
    async with asyncpg.create_pool(min_size=1, max_size=1) as pool:
        print(await pool.fetch(LISTING, SCHEMAS))
        values = await pool.fetchrow(SAMPLE)
        for _ in range(RUNS):
            print([tuple(row) for row in await pool.fetch(ECHO, *values)])

        async with pool.acquire() as connection, connection.transaction(isolation="repeatable_read"):
            statement = await connection.prepare(ECHO)
            print(statement.get_parameters(), statement.get_attributes())
            print([tuple(row) async for row in connection.cursor(ORDERS, prefetch=40)])

            await connection.execute("CREATE TEMP TABLE copied AS SELECT * FROM every_type WHERE false")
            print(await connection.copy_records_to_table("copied", records=[values]))
            print(await connection.fetch("SELECT * FROM copied"))


asyncio.run(main())
