// Where each operator of a plan goes: the root on top, and each input below all that read it.
import type { OperatorReport } from '../api.js';

export interface Place {
  readonly column: number;
  level: number;
}

/** The places by id. An operator that several read is put under the first of them. */
export function layOut(operators: readonly OperatorReport[]): Place[] {
  const places: Place[] = [];
  const inputsFirst: number[] = [];
  let columns = 0;

  const place = (id: number): number => {
    const below: number[] = [];
    for (const input of operators[id].inputs) {
      if (!places[input]) below.push(place(input));
    }
    const column = below.length === 0 ? columns++ : (below[0] + below[below.length - 1]) / 2;
    places[id] = { column, level: 0 };
    inputsFirst.push(id);
    return column;
  };

  place(0);
  for (const id of inputsFirst.reverse()) {
    for (const input of operators[id].inputs) places[input].level = Math.max(places[input].level, places[id].level + 1);
  }
  return places;
}
