// A join whose build side does not fit in memory. Both sides are cut by the hash of their keys, and each pair of
// parts is joined alone. Where one key has too many rows to be cut, the table is built from a run of them at a time.
import { INT } from '../../columnar/types.js';
import { type Join, keepsUnmatchedProbeRows, type PhysicalPlan } from '../../planner/physical/physical.js';
import { joinLayoutOf } from '../codegen/join.js';
import { exchangeSink, rowsSink, typesOf } from '../codegen/sinks.js';
import { taskBytes } from '../memory/budget.js';
import { bytesIn, type Piece } from '../memory/piece.js';
import { LAST_LEVEL } from '../operators/partition.js';
import { byPartition, repartition, runsOf } from './exchange.js';
import { tableBytes } from './join.js';
import { Round } from './round.js';
import type { Runner } from './runner.js';

/** The parts stand in for the join's inputs as work tables, under ids that no query has. */
const BUILD_PART = -1;
const PROBE_PART = -2;

export async function joinInParts(runner: Runner, join: Join, build: readonly Piece[], round: Round): Promise<Piece[]> {
  const keys = join.keys.map((key) => key.probe);
  const probe = await runner.runFeed(join, { plan: join.probe, sink: exchangeSink(join.probe, keys, false) }, round);
  const joined = await new PartJoiner(runner, join, round).join(build, probe, 0);
  runner.threads.release(probe);
  return joined;
}

class PartJoiner {
  /** Only one part's table exists at a time, so it may have what all the tasks together would. */
  private readonly mostBytes: number;

  constructor(
    private readonly runner: Runner,
    private readonly whole: Join,
    private readonly round: Round,
  ) {
    this.mostBytes = 3 * runner.threads.count * taskBytes(runner.threads.budget);
  }

  async join(build: readonly Piece[], probe: readonly Piece[], level: number): Promise<Piece[]> {
    const { runner, whole } = this;
    if (tableBytes(build) <= this.mostBytes) return this.joinOnce(whole, build, probe);
    if (level > LAST_LEVEL || whole.keys.length === 0) return this.joinByRuns(build, probe);
    const builds = await repartition(runner, whole, build, joinLayoutOf(whole).types, level);
    const probes = await repartition(runner, whole, probe, [...typesOf(whole.probe.output), INT], level);
    const [buildParts, probeParts] = [byPartition(builds), byPartition(probes)];
    let joined: Piece[] = [];
    for (const partition of new Set([...buildParts.keys(), ...probeParts.keys()])) {
      const part = buildParts.get(partition) ?? [];
      const isSkewed = bytesIn(part) > 0.9 * bytesIn(build);
      joined = joined.concat(await this.join(part, probeParts.get(partition) ?? [], isSkewed ? Infinity : level + 1));
    }
    runner.threads.release([...builds, ...probes]);
    return joined;
  }

  /** Each run must settle its own rows, so the side whose unmatched rows count has to be the one that is built. */
  private async joinByRuns(build: readonly Piece[], probe: readonly Piece[]): Promise<Piece[]> {
    const { whole } = this;
    if (whole.type === 'full') {
      const withBuildRows = await this.joinEachRun({ ...whole, type: whole.buildSide }, build, probe);
      return [
        ...withBuildRows,
        ...(await this.joinEachRun({ ...swapSides(whole), type: 'anti', buildSide: 'left' }, probe, build)),
      ];
    }
    if (whole.type === 'single' || whole.type === 'mark') return this.joinOnce(whole, build, probe);
    const settlesProbeRows = keepsUnmatchedProbeRows(whole) || (whole.type === 'semi' && whole.buildSide === 'right');
    return settlesProbeRows ? this.joinEachRun(swapSides(whole), probe, build) : this.joinEachRun(whole, build, probe);
  }

  private async joinEachRun(join: Join, build: readonly Piece[], probe: readonly Piece[]): Promise<Piece[]> {
    const runBytes = (this.mostBytes * bytesIn(build)) / tableBytes(build);
    let joined: Piece[] = [];
    for (const run of runsOf(build, runBytes)) joined = joined.concat(await this.joinOnce(join, run, probe));
    return joined;
  }

  private joinOnce(join: Join, build: readonly Piece[], probe: readonly Piece[]): Promise<Piece[]> {
    const plan: Join = {
      ...join,
      id: -1,
      mustFit: true,
      build: partOf(join.build, BUILD_PART),
      probe: partOf(join.probe, PROBE_PART),
    };
    const round = new Round(
      this.round,
      new Map([
        [BUILD_PART, build],
        [PROBE_PART, probe],
      ]),
    );
    return this.runner.runFeed(this.whole, { plan, sink: rowsSink(plan, { destination: 'query' }) }, round);
  }
}

function partOf({ output }: PhysicalPlan, cteId: number): PhysicalPlan {
  return { kind: 'WorkTableScan', name: 'part', cteId, output, sourceColumns: [...output.keys()] };
}

function swapSides(join: Join): Join {
  const keys = join.keys.map((key) => ({ ...key, build: key.probe, probe: key.build }));
  return {
    ...join,
    keys,
    build: join.probe,
    probe: join.build,
    buildSide: join.buildSide === 'left' ? 'right' : 'left',
  };
}
