// Writes the binary files in examples/data. The airlines, routes and flights are made up.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import Database from 'better-sqlite3';
import { parquetWriteFile } from 'hyparquet-writer';

const pathOf = (name) => fileURLToPath(new URL(`data/${name}`, import.meta.url));

const ROUTES = 10;
const DAYS = 90;
const HOUR = 3_600_000;

/** The same numbers from 0 up to 1 on every run. */
function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

function writeFlights() {
  const random = seededRandom(20_240_101);
  const flights = Array.from({ length: DAYS * ROUTES }, (_, index) => {
    const route = 1 + (index % ROUTES);
    const isCancelled = random() < 0.02;
    return {
      flight_id: BigInt(index + 1),
      route_id: route,
      departure: new Date(Date.UTC(2024, 0, 1 + Math.floor(index / ROUTES)) + (5 + route) * HOUR),
      passengers: isCancelled ? 0 : 60 + Math.floor(random() * 120),
      delay_minutes: isCancelled ? null : Math.floor(random() ** 4 * (60 + 10 * route)),
    };
  });
  const types = {
    flight_id: 'INT64',
    route_id: 'INT32',
    departure: 'TIMESTAMP',
    passengers: 'INT32',
    delay_minutes: 'INT32',
  };
  const columnData = Object.entries(types).map(([name, type]) => ({
    name,
    type,
    data: flights.map((flight) => flight[name]),
  }));
  parquetWriteFile({ filename: pathOf('flights.parquet'), columnData });
}

function writeAirlines() {
  fs.rmSync(pathOf('fleet.db'), { force: true });
  const database = new Database(pathOf('fleet.db'));
  database.exec(`
    CREATE TABLE airlines (airline_id INTEGER PRIMARY KEY, name TEXT NOT NULL, aircraft INTEGER NOT NULL);
    INSERT INTO airlines VALUES (1, 'Flintwood Air', 12), (2, 'Charcloth Wings', 5), (3, 'Ember Andes', 8), (4, 'Kindling Lines', 21);
  `);
  database.close();
}

writeFlights();
writeAirlines();
