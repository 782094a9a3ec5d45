// An S3 mock and an HDFS on loopback, which both Firesteel and the cluster read.
import { execFileSync } from 'node:child_process';
import { request } from 'node:http';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileSystemOf } from '../../dist/connectors/files/systems/choose.js';
import { startHadoop, startMoto } from '../integration/file-systems/service.js';

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

interface Stores {
  readonly s3: string;
  readonly webhdfs: string;
  /** For `--shared`. */
  readonly hdfsAddresses: string;
  /** What the cluster needs to read them. */
  readonly sparkSettings: Readonly<Record<string, string>>;
}

/** They run until the file's tests end. Both engines get the endpoint and keys, so neither looks for them elsewhere. */
export async function startStores(): Promise<Stores> {
  execFileSync(pathOf('../../.ci/install-services'), { stdio: 'inherit' });
  const jars = pathOf('../../.cache/spark-s3');
  // Spark has its own versions of these.
  const excluded = 'io.netty,org.slf4j,commons-codec,commons-logging,org.apache.httpcomponents';
  const copyJars = ['dependency:copy-dependencies', `-DoutputDirectory=${jars}`, `-DexcludeGroupIds=${excluded}`];
  execFileSync('mvn', ['--batch-mode', '--quiet', '--file', pathOf('pom.xml'), ...copyJars], { stdio: 'inherit' });

  const [s3Port, hdfsPort] = await Promise.all([startMoto(), startHadoop()]);
  const [endpoint, region, key, secret] = [`http://127.0.0.1:${s3Port}`, 'us-east-1', 'test', 'not-a-secret'];
  await new Promise((resolve) => request(`${endpoint}/lake`, { method: 'PUT' }, resolve).end());
  // A table with options of its own would stay local.
  Object.assign(process.env, {
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: region,
    AWS_ACCESS_KEY_ID: key,
    AWS_SECRET_ACCESS_KEY: secret,
  });
  const webhdfs = `webhdfs://127.0.0.1:${hdfsPort}`;
  // Cluster.java leaves the name node's own port as the name of a file.
  const [{ path }] = await (await fileSystemOf({ path: webhdfs, access: {} })).list(`${webhdfs}/rpc-ports`);
  return {
    s3: 's3://lake',
    webhdfs,
    hdfsAddresses: `${webhdfs}=hdfs://127.0.0.1:${basename(path)}`,
    sparkSettings: {
      'spark.driver.extraClassPath': `${jars}/*`,
      'spark.executor.extraClassPath': `${jars}/*`,
      'spark.hadoop.fs.s3a.endpoint': endpoint,
      'spark.hadoop.fs.s3a.endpoint.region': region,
      'spark.hadoop.fs.s3a.path.style.access': 'true',
      'spark.hadoop.fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
      'spark.hadoop.fs.s3a.access.key': key,
      'spark.hadoop.fs.s3a.secret.key': secret,
    },
  };
}
