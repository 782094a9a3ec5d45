// Makes a failing query smaller, one replacement at a time.
import { type Fragment, type Part, render } from './generate/fragment.js';

const MOST_ATTEMPTS = 600;

export async function shrink(query: Fragment, stillFails: (query: Fragment) => Promise<boolean>): Promise<Fragment> {
  const tried = new Set<string>();
  let best = query;
  // After a success the search goes on from the same place, since what came before it has just been tried.
  for (let position = 0, idle = 0; tried.size < MOST_ATTEMPTS; ) {
    const fragments = descendants(best);
    if (idle > fragments.length) break;
    const target = [best, ...fragments][position % (fragments.length + 1)];
    const size = render(best).length;
    let smaller: Fragment | undefined;
    for (const replacement of replacementsOf(target)) {
      const candidate = replace(best, target, replacement) as Fragment;
      const text = render(candidate);
      if (text.length >= size || tried.has(text)) continue;
      tried.add(text);
      if (!(await stillFails(candidate))) continue;
      smaller = candidate;
      break;
    }
    best = smaller ?? best;
    position = smaller ? position : (position % (fragments.length + 1)) + 1;
    idle = smaller ? 0 : idle + 1;
  }
  return best;
}

function descendants(fragment: Fragment): Fragment[] {
  return fragment.parts.flatMap((part) => (typeof part === 'string' ? [] : [part, ...descendants(part)]));
}

function replacementsOf(target: Fragment): Part[] {
  const inner = target.role ? descendants(target).filter(({ role }) => role === target.role) : [];
  return [...(target.simpler ?? []), ...inner.slice(0, 6)];
}

function replace(part: Part, target: Fragment, replacement: Part): Part {
  if (part === target) return replacement;
  if (typeof part === 'string') return part;
  const parts = part.parts.map((inner) => replace(inner, target, replacement));
  return parts.every((inner, index) => inner === part.parts[index]) ? part : { ...part, parts };
}
