// Looks for the cheapest tree over a graph of joins.
import type { JoinGraph, JoinTree } from './graph.js';

/** Trying every tree takes 3^n steps. */
const MOST_FOR_FULL_SEARCH = 9;
/** Weighing every pair takes n^3 steps, so among more tables than this only a few joins are weighed at a time. */
const MOST_FOR_ALL_PAIRS = 64;
const FEW_JOINS = 4;

/** A larger graph is first shrunk greedily, by making the joins that are most clearly good. */
export function findCheapestTree(graph: JoinGraph): JoinTree {
  const greedy = new GreedySearch(graph);
  while (greedy.trees.length > MOST_FOR_FULL_SEARCH) greedy.joinBestPair();
  const best = searchAllTrees(graph, greedy.trees);
  if (best) return best;
  // Some tables are related to no others, so a cross product is needed.
  while (greedy.trees.length > 1) greedy.joinBestPair();
  return greedy.trees[0];
}

/** Dynamic programming over the subsets of the parts, without cross products. */
function searchAllTrees(graph: JoinGraph, parts: readonly JoinTree[]): JoinTree | undefined {
  const best = new Array<JoinTree | undefined>(1 << parts.length).fill(undefined);
  for (const [index, part] of parts.entries()) best[1 << index] = part;
  for (let set = 3; set < best.length; set++) {
    for (let subset = (set - 1) & set; subset > (set ^ subset); subset = (subset - 1) & set) {
      const a = best[subset];
      const b = best[set ^ subset];
      if (!a || !b) continue;
      const known = best[set];
      if ((known && a.cost + b.cost + known.rows >= known.cost) || !graph.areLinked(a, b)) continue;
      const tree = graph.join(a, b, known?.rows);
      if (!known || tree.cost < known.cost) best[set] = tree;
    }
  }
  return best.at(-1);
}

class GreedySearch {
  trees: JoinTree[];
  /** Joins of two linked trees. Worked out on first use, as small graphs never need them. */
  private candidates: JoinTree[] = [];
  private readonly mostNew: number;

  constructor(private readonly graph: JoinGraph) {
    this.trees = [...graph.leaves];
    this.mostNew = this.trees.length > MOST_FOR_ALL_PAIRS ? FEW_JOINS : Infinity;
  }

  joinBestPair(): void {
    const { graph } = this;
    const linked = (a: JoinTree, b: JoinTree): boolean => graph.areLinked(a, b);
    if (this.candidates.length === 0) this.candidates = this.joinsAmong(linked);
    const options = this.candidates.length > 0 ? this.candidates : this.joinsAmong((a, b) => graph.canJoin(a, b));
    const best = options.reduce((a, b) => (rankOf(b) < rankOf(a) ? b : a));
    const isApart = (tree: JoinTree): boolean => (tree.tables & best.tables) === 0n;
    const others = this.trees.filter(isApart);
    const partners = others.filter((tree) => linked(best, tree)).slice(0, this.mostNew);
    const fresh = partners.map((tree) => graph.join(best, tree));
    this.candidates = [...this.candidates.filter(isApart), ...fresh];
    this.trees = [...others, best];
  }

  private joinsAmong(mayJoin: (a: JoinTree, b: JoinTree) => boolean): JoinTree[] {
    const joins: JoinTree[] = [];
    for (const [index, a] of this.trees.entries()) {
      for (const b of this.trees.slice(index + 1)) {
        if (mayJoin(a, b) && joins.push(this.graph.join(a, b)) >= this.mostNew) return joins;
      }
    }
    return joins;
  }
}

/** Joins that shrink their larger input the most come first, and among those that do not, the smallest. */
function rankOf(tree: JoinTree): number {
  if (tree.table) return 0;
  const growth = tree.rows / tree.left.rows;
  return growth < 0.9 ? growth : Math.max(1, growth) * (tree.rows + 1);
}
