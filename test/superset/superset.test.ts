// Apache Superset logs in as a reader, browses, and draws a time series in Chromium. Run by `npm run test:superset`.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { findTables } from '../../dist/catalog/served-paths.js';
import { administratorOf } from '../../dist/server/authentication.js';
import { launchChromium } from '../support/browser.js';
import { connectClient, EXAMPLE_DATA, startServer } from '../support/server.js';
import { CACHE, LOGIN, startSuperset } from './superset.js';

const ADMIN = { user: 'admin', password: 'tinder box' };
const server = await startServer({
  administrator: await administratorOf(ADMIN.user, ADMIN.password),
  tables: await findTables([EXAMPLE_DATA], console.error),
});
const admin = await connectClient(server.port, ADMIN);
await admin.query(`
  CREATE USER superset PASSWORD 'char-cloth';
  CREATE VIEW traffic AS
    SELECT departure, 'Airline ' || airline_id AS airline, passengers FROM flights JOIN routes USING (route_id)`);

const home = mkdtempSync(join(tmpdir(), 'firesteel-superset-'));
const superset = await startSuperset(home);
afterAll(async () => {
  await superset.stop();
  await server.close();
  rmSync(home, { recursive: true });
});

const connection = {
  database_name: 'Firesteel',
  sqlalchemy_uri: `postgresql://superset:char-cloth@127.0.0.1:${server.port}/firesteel`,
};
const ids = { database: 0, dataset: 0 };

test('adds the database, and browses it', async () => {
  await superset.call('database/test_connection/', connection);
  ids.database = (await superset.call('database/', connection)).id;
  const base = `database/${ids.database}`;
  expect((await superset.call(`${base}/schemas/`)).result).toContain('public');
  const { result: tables } = await superset.call(`${base}/tables/?q=(schema_name:public)`);
  expect(tables.map(({ type, value }: any) => `${type} ${value}`)).toEqual(
    expect.arrayContaining(['table flights', 'table routes', 'view traffic']),
  );
  const { columns } = await superset.call(`${base}/table_metadata/?name=flights&schema=public`);
  expect(columns[0]).toMatchObject({ name: 'flight_id', type: 'BIGINT' });
});

test('runs a query in SQL Lab', async () => {
  const query = { database_id: ids.database, schema: 'public', sql: 'SELECT count(*) AS n FROM flights' };
  expect((await superset.call('sqllab/execute/', query)).data).toEqual([{ n: 900 }]);
});

test('adds a dataset, and knows its time column', async () => {
  const dataset = await superset.call('dataset/', { database: ids.database, schema: 'public', table_name: 'traffic' });
  ids.dataset = dataset.id;
  const { columns } = (await superset.call(`dataset/${dataset.id}`)).result;
  expect(Object.fromEntries(columns.map((column: any) => [column.column_name, column.is_dttm]))).toEqual({
    departure: true,
    airline: false,
    passengers: false,
  });
});

test('draws passengers by week and airline', async () => {
  const params = {
    viz_type: 'echarts_timeseries_line',
    x_axis: 'departure',
    time_grain_sqla: 'P1W',
    groupby: ['airline'],
    metrics: [
      { expressionType: 'SIMPLE', aggregate: 'SUM', column: { column_name: 'passengers' }, label: 'passengers' },
    ],
    adhoc_filters: [
      {
        expressionType: 'SIMPLE',
        clause: 'WHERE',
        subject: 'departure',
        operator: 'TEMPORAL_RANGE',
        comparator: '2024-01-01 : 2025-01-01',
      },
    ],
  };
  const chart = await superset.call('chart/', {
    slice_name: 'Passengers by week',
    viz_type: params.viz_type,
    datasource_type: 'table',
    datasource_id: ids.dataset,
    params: JSON.stringify(params),
  });

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ baseURL: superset.url, viewport: { width: 1500, height: 950 } });
  page.setDefaultTimeout(180_000);
  await page.request.post('/login/', { form: LOGIN, maxRedirects: 0 });
  const [answer] = await Promise.all([
    page.waitForResponse(/\/api\/v1\/chart\/data/),
    page.goto(`/explore/?slice_id=${chart.id}`),
  ]);
  expect(answer.status(), await answer.text()).toBe(200);
  await page.locator('.chart-container canvas').waitFor();
  // The lines are drawn by an animation.
  await page.waitForTimeout(3000);
  await page.screenshot({ path: join(CACHE, 'chart.png') });

  const [{ data }] = (await answer.json()).result;
  const drawn = data.flatMap(({ departure, ...series }: any) =>
    Object.entries(series).flatMap(([airline, sum]) => (sum === null ? [] : `${departure} ${airline} ${sum}`)),
  );
  expect(drawn.sort()).toEqual((await weeklySums()).sort());
  expect(data.length).toBeGreaterThan(4);
  expect(server.faults).toEqual([]);
});

/** Summed here, so that the check does not rest on the SQL that the chart used. */
async function weeklySums(): Promise<string[]> {
  const [monday, week] = [Date.UTC(2024, 0, 1), 7 * 86_400_000];
  const sums = new Map<string, number>();
  for (const { departure, airline, passengers } of (await admin.query('TABLE traffic')).rows) {
    const key = `${departure - ((departure - monday) % week)} ${airline}`;
    sums.set(key, (sums.get(key) ?? 0) + passengers);
  }
  return [...sums].map(([key, sum]) => `${key} ${sum}`);
}
