// A throwaway Spark cluster on loopback: a standalone master, two workers, and a Connect server with a Hive metastore.
import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../support/postgres.js';
import { installPyspark } from './pyspark.js';

const HOST = '127.0.0.1';
const WORKERS = ['worker-1', 'worker-2'];
const LOG_TIMEOUT_MS = 300_000;
/** Five JVMs share the machine, and live for minutes. */
const LIGHT_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';
/** Runs a command, and kills its process group when standard input closes, as it does however this process ends. */
const TETHER = 'exec 3<&0; (read _ <&3; kill -KILL 0) & exec "$@" </dev/null 3<&-';

export class StandaloneCluster {
  readonly token = randomUUID();
  private readonly folder = mkdtempSync(join(tmpdir(), 'firesteel-spark-'));
  private readonly sparkHome = installPyspark().sparkHome;
  private readonly processes = new Map<string, ChildProcess>();

  private constructor(
    private readonly masterPort: number,
    readonly port: number,
    private readonly settings: Readonly<Record<string, string>>,
  ) {}

  /** `settings` are the Connect server's. */
  static async start(settings: Readonly<Record<string, string>> = {}): Promise<StandaloneCluster> {
    const cluster = new StandaloneCluster(await freePort(), await freePort(), settings);
    try {
      await cluster.launchAll();
      return cluster;
    } catch (error) {
      await cluster.stop();
      throw error;
    }
  }

  get url(): string {
    return `sc://${HOST}:${this.port}/;token=${this.token}`;
  }

  logOf(name: string): string {
    return readFileSync(join(this.folder, `${name}.log`), 'utf8');
  }

  /** Waits until a process has logged this, after the first `from` characters of its log. */
  async untilLogged(name: string, pattern: RegExp, from = 0): Promise<void> {
    const deadline = Date.now() + LOG_TIMEOUT_MS;
    while (!pattern.test(this.logOf(name).slice(from))) {
      if (Date.now() > deadline || this.processes.get(name)?.exitCode !== null) {
        throw new Error(`Spark's ${name} did not log ${pattern}:\n${this.logOf(name).slice(-3000)}`);
      }
      await sleep(100);
    }
  }

  /** As when its machine fails: a worker's executor goes with it. */
  async kill(name: string): Promise<void> {
    const child = this.processes.get(name);
    this.processes.delete(name);
    if (child?.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
    process.kill(-child.pid, 'SIGKILL');
    await once(child, 'exit');
  }

  async stop(): Promise<void> {
    await Promise.all([...this.processes.keys()].map((name) => this.kill(name)));
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** The new server knows no session of the old one. */
  async restartConnect(): Promise<void> {
    await this.kill('connect');
    await this.launchConnect();
  }

  private get master(): string {
    return `spark://${HOST}:${this.masterPort}`;
  }

  private async launchAll(): Promise<void> {
    const { master, masterPort } = this;
    // The pages of a master and of workers cannot be turned off. They listen on SPARK_LOCAL_IP.
    const place = ['--host', HOST, '--webui-port', '0'];
    this.launch('master', 'spark-class', [
      'org.apache.spark.deploy.master.Master',
      ...place,
      '--port',
      `${masterPort}`,
    ]);
    await this.untilLogged('master', /New state: ALIVE/);
    for (const name of WORKERS) {
      const size = ['--cores', '1', '--memory', '1g', '--work-dir', join(this.folder, name)];
      this.launch(name, 'spark-class', ['org.apache.spark.deploy.worker.Worker', ...place, ...size, master]);
    }
    await this.launchConnect();
  }

  private async launchConnect(): Promise<void> {
    const settings = {
      'spark.master': this.master,
      'spark.driver.host': HOST,
      'spark.driver.bindAddress': HOST,
      'spark.driver.memory': '2g',
      'spark.driver.extraJavaOptions': `${LIGHT_JVM} -XX:ReservedCodeCacheSize=256m`,
      'spark.executor.extraJavaOptions': `${LIGHT_JVM} -XX:ReservedCodeCacheSize=256m`,
      'spark.ui.enabled': false,
      // On a busy machine, a process that is silent for minutes is not dead.
      'spark.network.timeout': '600s',
      // Otherwise each hash table starts at 32 MB, however few its rows.
      'spark.buffer.pageSize': '1m',
      'spark.connect.grpc.binding.address': HOST,
      'spark.connect.grpc.binding.port': this.port,
      // So that reattaching is as routine in a test as it is in a long query.
      'spark.connect.execute.reattachable.senderMaxStreamDuration': '5s',
      'spark.sql.catalogImplementation': 'hive',
      'spark.sql.shuffle.partitions': 2,
      ...this.settings,
    };
    const flags = Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
    const server = ['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', ...flags, 'spark-internal'];
    this.launch('connect', 'spark-submit', server);
    await this.untilLogged('connect', /Spark Connect server started/);
    await this.untilLogged('connect', /Registered executor[\s\S]*Registered executor/);
  }

  /** Each gets a process group, which its children share. */
  private launch(name: string, script: string, args: readonly string[]): void {
    const log = openSync(join(this.folder, `${name}.log`), 'w');
    const env = {
      ...process.env,
      SPARK_HOME: this.sparkHome,
      SPARK_SCALA_VERSION: '2.13',
      SPARK_LOCAL_IP: HOST,
      SPARK_LOCAL_DIRS: this.folder,
      SPARK_DAEMON_JAVA_OPTS: `${LIGHT_JVM} -Dspark.master.rest.enabled=false -Dspark.worker.timeout=600`,
      SPARK_CONNECT_AUTHENTICATE_TOKEN: this.token,
    };
    const command = ['-c', TETHER, 'sh', join(this.sparkHome, 'bin', script), ...args];
    this.processes.set(
      name,
      spawn('sh', command, { cwd: this.folder, env, detached: true, stdio: ['pipe', log, log] }),
    );
  }
}
