// The way from a path to a table, for every format of files.
import type { Schema } from '../../columnar/types.js';
import { Options } from '../options.js';
import type { SourceContext, SourceDefinition, SourceOpener } from '../source.js';
import { clusterFilesOf } from '../spark/files.js';
import { mapConcurrently } from './concurrently.js';
import { type FileFormat, spread } from './format.js';
import { Lister } from './list.js';
import { hasName, type PartitionColumn, partitionColumnsOf } from './partition-columns.js';
import { findPartitions, type Partition } from './partitions.js';
import { readSelection, readTimeZone, SELECTION_OPTIONS } from './selection.js';
import { FileSource } from './source.js';
import { ACCESS_OPTIONS, openFileSystem } from './systems/choose.js';
import type { ListedFile } from './systems/file-system.js';

/** This many partitions are listed for a schema and statistics. The others are listed only if a scan needs them. */
const SAMPLED_PARTITIONS = 32;

/** The files that a path stands for, before their format is known. Other options are left for the format to check. */
export async function listFiles(
  path: string,
  given: SourceDefinition['options'],
  context: SourceContext,
): Promise<ListedFile[]> {
  const options = new Options({ format: 'file', options: given }, Object.keys(given));
  return filesIn((await partitionsAt(path, options, context)).partitions);
}

export function fileOpener(format: FileFormat): SourceOpener {
  return async (definition, session) => {
    const options = new Options(definition, ['path', ...format.options, ...SELECTION_OPTIONS, ...ACCESS_OPTIONS]);
    const context = { ...session, timeZone: readTimeZone(options, session) };
    const path = options.required('path');
    const location = context.resolvePath(path);
    const { partitions, log } = await partitionsAt(path, options, context);
    const declared = definition.schema;
    const keys = partitionColumnsOf(partitions, declared, context);

    const needsAll = !declared && format.infersFromAll(options, context);
    let sampled = needsAll ? partitions : spread(partitions, SAMPLED_PARTITIONS);
    if ((await filesIn(sampled)).length === 0) sampled = partitions;
    const files = await filesIn(sampled);
    const schema = declared?.filter((field) => !keys.some((key) => hasName(key, field.name)));
    const table = await format.describe({ location, files, options, schema, context });
    const columns = arrange(table.schema, keys, declared, context);
    const layout = { table, partitions, columns, sampledCount: sampled.length, log };
    return new FileSource(format.name, location, layout, clusterFilesOf(location, options, partitions, keys));
  };
}

async function partitionsAt(
  path: string,
  options: Options,
  context: SourceContext,
): Promise<{ partitions: Partition[]; log?: string }> {
  const system = await openFileSystem(context.resolvePath(path), options, context);
  const lister = new Lister(system, context);
  const partitions = await findPartitions(path, lister, readSelection(options, context));
  return { partitions, log: lister.log };
}

async function filesIn(partitions: readonly Partition[]): Promise<ListedFile[]> {
  return (await mapConcurrently(partitions, (partition) => partition.files())).flat();
}

/**
 * The table's columns: each is a partition's, or the index of one in the files. Partition columns come last, unless
 * the files have one too, whose place it then takes. Spark moves even declared ones to the end.
 */
function arrange(
  stored: Schema,
  keys: readonly PartitionColumn[],
  declared: Schema | undefined,
  { dialect }: SourceContext,
): (PartitionColumn | number)[] {
  const keyNamed = (name: string): PartitionColumn | undefined => keys.find((key) => hasName(key, name));
  let next = 0;
  const placed =
    declared && keys.length > 0 && dialect === 'postgres'
      ? declared.map(({ name }) => keyNamed(name) ?? next++)
      : stored.map(({ name }, index) => keyNamed(name) ?? index);
  return [...placed, ...keys.filter((key) => !placed.includes(key))];
}
