import { explainPhysical } from '../planner/explain/physical.js';
import { inputsOf, type PhysicalNode, type PhysicalPlan } from '../planner/physical/physical.js';
import { stageNumbersOf } from '../planner/physical/stage-numbers.js';
import { generateMergeStage, generateStages } from './codegen/stage.js';
import { type Feed, feedsOf, resultFeed } from './run/feeds.js';
import type { StageProgram } from './runtime/program.js';

/** The physical plan, and then the source of every function that running it would compile. */
export function explainCodegen(root: PhysicalPlan): string {
  const numbers = stageNumbersOf(root);
  const sections: { number: number; text: string }[] = [];
  const add = (number: number, title: string, { selection, loop }: StageProgram): void => {
    const sources = [...(selection?.steps ?? []).map((step) => step.select.source), loop.source];
    sections.push({ number, text: `== Stage ${number}${title} ==\n${sources.join('\n\n')}` });
  };
  const addFeed = ({ plan, sink }: Feed): void => {
    const stages = generateStages(plan, sink);
    for (const [index, { program }] of stages.entries()) {
      add(numbers.get(plan) as number, stages.length > 1 ? `, pipeline ${index + 1} of ${stages.length}` : '', program);
    }
  };
  const seen = new Set<PhysicalNode>();
  const visit = (node: PhysicalNode): void => {
    const key = node.kind === 'CteScan' ? node.definition : node;
    if (node.kind === 'CteScan' && seen.has(key)) return;
    for (const input of inputsOf(node)) visit(input);
    seen.add(key);
    for (const feed of feedsOf(node)) addFeed(feed);
    if (node.kind === 'FinalAggregate')
      add(numbers.get(node) as number, ', merge', generateMergeStage(node.child.child).program);
  };
  visit(root);
  addFeed(resultFeed(root, 'client'));
  const texts = sections.sort((a, b) => a.number - b.number).map((section) => section.text);
  return [explainPhysical(root), ...texts].join('\n\n');
}
