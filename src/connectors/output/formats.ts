// The formats that can be written. Each is loaded on first use.
import { unsupported } from '../../common/errors.js';
import type { OutputFormat } from './format.js';

const FORMATS = new Map<string, () => Promise<OutputFormat>>([
  ['parquet', async () => (await import('../parquet/write/format.js')).PARQUET_OUTPUT],
  ['csv', async () => (await import('../csv/write.js')).CSV_OUTPUT],
  ['json', async () => (await import('../json/write.js')).JSON_OUTPUT],
  ['avro', async () => (await import('../avro/write.js')).AVRO_OUTPUT],
  ['arrow', async () => (await import('../arrow/write.js')).ARROW_OUTPUT],
]);

export function loadOutputFormat(name: string): Promise<OutputFormat> {
  const load = FORMATS.get(name);
  if (load) return load();
  throw unsupported(`writing files of the format "${name}"`, {
    hint: `The formats that can be written are ${[...FORMATS.keys()].join(', ')}.`,
  });
}
