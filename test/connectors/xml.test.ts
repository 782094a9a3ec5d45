import { expect, test } from 'vitest';
import { INT, STRING } from '../../dist/columnar/types.js';
import { expectCleanRefusals, expectDamageNoticed, scan, scratchFolder } from './support.js';

const { write } = scratchFolder();

const MIXED = `<?xml version="1.0"?>
<root xmlns:p="urn:x"><group>
  <r id="1"><b u="kg">2.5</b><c>x</c><c>y</c><d><e>2024-01-01</e></d><h> pad </h><p:n>3</p:n>
    <m>t1<k>1</k>t2</m><w><![CDATA[<x>]]><!-- <r> -->&amp;</w></r>
  <r><b>3</b><c>z</c><d/><h></h><r>5</r></r>
  <r>text</r>
</group></root>`;

test('attributes, repeats and mixed content come out as in Spark', async () => {
  const { columns, rows } = await scan('xml', { path: write(MIXED), rowTag: 'r' }, { dialect: 'spark' });
  expect(columns).toBe(
    '_VALUE string, _id bigint, b struct<_VALUE:double,_u:string>, c array<string>, d struct<e:date>, h string, ' +
      'm struct<_VALUE:array<string>,k:bigint>, p:n bigint, r bigint, w string',
  );
  expect(rows).toEqual([
    [null, 1, [2.5, 'kg'], ['x', 'y'], [19723], 'pad', [['t1', 't2'], 1], 3, null, '<x>&'],
    [null, null, [3, null], ['z'], [null], '', null, null, 5, null],
    ['text', ...Array(9).fill(null)],
  ]);
});

test('options drop attributes, prefixes and types', async () => {
  const path = write('<p:r xmlns:p="u" id="1"><p:n u="kg"> 3 </p:n></p:r>');
  const options = {
    ignoreNamespace: 'true',
    excludeAttribute: 'true',
    inferSchema: 'false',
    ignoreSurroundingSpaces: 'false',
  };
  expect(await scan('xml', { path, rowTag: 'r', ...options })).toMatchObject({ columns: 'n string', rows: [[' 3 ']] });
});

test('without rowTag the rows are the children of the root, if they are alike', async () => {
  expect((await scan('xml', { path: write('<a><r n="1"/><r n="2"/></a>') })).rows).toEqual([[1], [2]]);
  await expect(scan('xml', { path: write('<a><title/><r n="2"/></a>') })).rejects.toThrow('both <title> and <r>');
});

test('the declared encoding is used', async () => {
  const path = write(Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a><r s="é"/></a>', 'latin1'));
  expect((await scan('xml', { path })).rows).toEqual([['é']]);
});

test('a value that does not fit is dealt with as the mode says', async () => {
  const path = write('<a>\n<r><n>1</n></r>\n<r><n>x</n></r></a>');
  const schema = [
    { name: 'n', type: INT },
    { name: '_corrupt_record', type: STRING },
  ];
  const read = async (mode: string) => (await scan('xml', { path, mode }, { schema })).rows;
  expect(await read('PERMISSIVE')).toEqual([
    [1, null],
    [null, '<r><n>x</n></r>'],
  ]);
  expect(await read('DROPMALFORMED')).toEqual([[1, null]]);
  await expect(read('FAILFAST')).rejects.toThrow('at line 3');
});

test.each(['<n>1.5</n>', '<n>1</n><n>2</n>', '<n u="kg">1</n>', '<late/>'])(
  '%s after the sample is an error',
  async (late) => {
    const path = write(`<a>${`<r><n>1</n></r>${' '.repeat(5000)}`.repeat(1000)}<r>${late}</r></a>`);
    await expect(scan('xml', { path, mode: 'PERMISSIVE' })).rejects.toMatchObject({ code: '22P02' });
    expect((await scan('xml', { path, samplingRatio: '1' })).rows).toHaveLength(1001);
  },
);

test('an entity is never fetched', async () => {
  const path = write(`<!DOCTYPE a [<!ENTITY e SYSTEM "${write('secret')}">]><a><r>&e;</r></a>`);
  await expect(scan('xml', { path })).rejects.toThrow('undefined entity');
});

test('damage gives an error that names the file', async () => {
  await expectDamageNoticed('xml', Buffer.from('<a><r id="1"><s>é</s></r><r id="2"/></a>'), write);
  await expectCleanRefusals('xml', Buffer.from(MIXED), write, { rowTag: 'r' });
});
