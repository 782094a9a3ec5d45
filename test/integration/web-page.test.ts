// The web page in Chromium.
import type { Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { administratorOf } from '../../dist/server/authentication.js';
import { ADMIN, PASSWORD } from '../access/support.js';
import { launchChromium } from '../support/browser.js';
import { connectClient, EXAMPLE_DATA } from '../support/server.js';
import { ENDLESS, startWeb } from '../support/web.js';

const MARKUP = '<img src=x onerror=alert(1)>';

const browser = await launchChromium();
const web = await startWeb({ administrator: await administratorOf(ADMIN.user, PASSWORD) });
afterAll(() => Promise.all([browser.close(), web.close()]));

const admin = await connectClient(web.port, ADMIN);
await admin.query(`
  CREATE USER ann PASSWORD 'ann-secret';
  CREATE TABLE routes USING csv OPTIONS (path '${EXAMPLE_DATA}/routes.csv');
  CREATE TABLE flights USING parquet OPTIONS (path '${EXAMPLE_DATA}/flights.parquet')`);

/** Fails the test if the page throws, opens a dialog, or asks another server for anything. */
async function open(address: string, username = ADMIN.user, password = PASSWORD): Promise<Page> {
  const page = await browser.newPage({ httpCredentials: { username, password } });
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => faults.push(dialog.message()));
  page.on('request', (request) => request.url().startsWith(web.url) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(web.url + address);
  return page;
}

async function run(page: Page, sql: string): Promise<void> {
  await page.getByLabel('SQL').fill(sql);
  await page.getByLabel('SQL').press('Control+Enter');
}

async function texts(page: Page, selector: string): Promise<string[]> {
  await page.waitForSelector(selector);
  return page.locator(selector).allInnerTexts();
}

test('a query goes from the SQL box to a grid, a graph and four plans', async () => {
  const page = await open('#sql');
  await run(page, 'SELECT count(*), NULL AS n FROM flights JOIN routes USING (route_id) WHERE 1 + 1 = 2');
  expect(await texts(page, '.grid td')).toEqual(['900', 'NULL']);
  await page.getByText('Plans and timings').click();
  expect(await texts(page, '.operator:has-text("BroadcastHashJoin")')).toEqual([expect.stringContaining('900 rows')]);
  await page.getByRole('button', { name: 'FileScan csv' }).click();
  expect(await texts(page, '.inspector pre')).toEqual([expect.stringMatching(/routes\.csv.*10 rows · [\d.]+ m?s/s)]);
  const plans = { Parsed: 'UnresolvedRelation', Analyzed: 'Filter', Optimized: 'Join Inner', Physical: 'FileScan' };
  for (const [name, part] of Object.entries(plans)) {
    await page.getByRole('button', { name, exact: true }).click();
    expect(await texts(page, '.panel > pre')).toEqual([expect.stringContaining(part)]);
  }
});

test("a client's query shows its progress, and can be cancelled", async () => {
  const page = await open('');
  const outcome = admin.query(ENDLESS).catch((error) => error.code);
  await page.locator('.item.running').click();
  await page.getByText(/Stage 1 of 2: [1-9][\d,]* of 1,907,349 tasks done/).waitFor();
  await page.getByRole('button', { name: 'Cancel' }).click();
  expect(await outcome).toBe('57014');
  expect(await texts(page, '.badge.cancelled')).toEqual(['cancelled']);
});

test('the SQL box cancels, and selects where an error is', async () => {
  const page = await open('#sql');
  await run(page, ENDLESS);
  await expect.poll(() => web.instance.sessions.size, { timeout: 20_000 }).toBe(2);
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect.poll(() => web.instance.sessions.size, { timeout: 20_000 }).toBe(1);
  await run(page, 'SELECT 1;\nSELECT nope FROM routes');
  expect(await texts(page, '.error')).toEqual([expect.stringContaining('42703')]);
  expect(await page.evaluate('getSelection().toString()')).toBe('nope');
});

test('markup in names, values and errors stays text in every view', async () => {
  await admin.query(`CREATE VIEW "${MARKUP}" AS SELECT '${MARKUP}' AS "${MARKUP}"; CACHE TABLE "${MARKUP}"`);
  await admin.query(`SELECT '${MARKUP}'::int`).catch(() => {});
  const page = await open('');
  const expectText = async (selector: string) => {
    expect((await texts(page, selector))[0]).toContain(MARKUP);
    expect(await page.locator('main img').count()).toBe(0);
  };
  await expectText('.error');
  await page.getByRole('link', { name: 'Catalog' }).click();
  await page.locator('.item', { hasText: 'cached' }).click();
  await expectText('td');
  await page.getByRole('button', { name: 'Show rows' }).click();
  await expectText('.grid th');
  await expectText('.grid td');
  await page.getByText('Plans and timings').click();
  await expectText('.operator:has-text("Scan memory")');
  await page.getByRole('link', { name: 'Memory', exact: true }).click();
  await expectText('td');
});

test('a reader has a page of its own', async () => {
  const page = await open('', 'ann', 'ann-secret');
  await page.getByText('ann · reader').waitFor();
  await page.getByRole('link', { name: 'write one here' }).click();
  await run(page, 'DROP TABLE routes');
  expect(await texts(page, '.error')).toEqual([expect.stringContaining('42501')]);
  await page.getByRole('link', { name: 'Queries' }).click();
  expect(await texts(page, '.item code')).toEqual(['DROP TABLE routes']);
});
