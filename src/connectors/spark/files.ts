// Which tables of files Spark reads as the engine does, and by what paths.
import type { ClusterFiles } from '../cluster.js';
import { mapConcurrently } from '../files/concurrently.js';
import { isGlob } from '../files/glob.js';
import type { PartitionColumn } from '../files/partition-columns.js';
import type { Partition } from '../files/partitions.js';
import { ACCESS_OPTIONS } from '../files/systems/choose.js';
import type { ListedFile } from '../files/systems/file-system.js';
import type { Options } from '../options.js';

/** The types whose values both engines read alike from the name of a folder. */
const KEY_KINDS = new Set(['smallint', 'int', 'bigint', 'string', 'date']);

/** Only Parquet has its types in the files. In text, the engines differ over what is malformed, empty or a date. */
export function clusterFilesOf(
  location: string,
  options: Options,
  partitions: readonly Partition[],
  keys: readonly PartitionColumn[],
): ClusterFiles | undefined {
  if (options.definition.format.toLowerCase() !== 'parquet' || isHiddenFromSpark(location)) return undefined;
  // The cluster has its own endpoint and credentials, under which the same URL could be another file.
  if (ACCESS_OPTIONS.some((name) => options.text(name) !== undefined)) return undefined;
  const isPartitioned = keys.length > 0;
  const hasPlainKeys =
    !isGlob(location) && options.text('basePath') === undefined && keys.every(({ type }) => KEY_KINDS.has(type.kind));
  if (isPartitioned && !hasPlainKeys) return undefined;
  const list = async (): Promise<ListedFile[]> =>
    (await mapConcurrently(partitions, (partition) => partition.files())).flat();
  return { kind: 'files', location, isPartitioned, list };
}

export const isHiddenFromSpark = (path: string): boolean => /(\/[_.][^/]*|\._COPYING_)$/.test(path);

/** By the address of a WebHDFS, the hdfs:// address at which the cluster has the same files. */
export type HdfsAddresses = ReadonlyMap<string, string>;

/** Without a scheme, a path would be one of the cluster's default file system. */
export function sparkPathOf(path: string, hdfs: HdfsAddresses): string {
  if (path.startsWith('/')) return `file://${path}`;
  return path.replace(/^s3:/, 's3a:').replace(/^s?webhdfs:\/\/[^/]+/, (address) => hdfs.get(address) ?? address);
}
