import { inputsOf, type PhysicalNode } from './physical.js';

/** The number that plans show as `*(n)`. Nodes with the same number are fused into the same generated loops. */
export function stageNumbersOf(root: PhysicalNode): ReadonlyMap<PhysicalNode, number> {
  const numbers = new Map<PhysicalNode, number>();
  const seen = new Set<PhysicalNode>();
  let count = 0;

  const numberStage = (top: PhysicalNode): void => {
    if (seen.has(top)) return;
    seen.add(top);
    const members: PhysicalNode[] = [];
    const gather = (node: PhysicalNode): void => {
      members.push(node);
      const fused = fusedInputsOf(node);
      for (const input of inputsOf(node)) {
        if (fused.includes(input)) gather(input);
        else numberStage(input.kind === 'Exchange' ? input.child : input);
      }
    };
    gather(top);
    count++;
    for (const member of members) numbers.set(member, count);
  };

  numberStage(root);
  return numbers;
}

function fusedInputsOf(node: PhysicalNode): readonly PhysicalNode[] {
  switch (node.kind) {
    case 'Project':
    case 'Filter':
    case 'Expand':
    case 'Generate':
    case 'PartialAggregate':
    case 'Union':
      return inputsOf(node);
    case 'Join':
      return [node.probe];
    default:
      return [];
  }
}
