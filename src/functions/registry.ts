import { aggregateFunctions } from './aggregate/index.js';
import { collectionFunctions } from './collection/index.js';
import { conditionalFunctions } from './conditional/index.js';
import { datetimeFunctions } from './datetime/index.js';
import type { FunctionDefinition, ScalarOverload } from './define.js';
import { generatorFunctions } from './generator/index.js';
import { javascriptFunctions } from './javascript/index.js';
import { jsonFunctions } from './json/index.js';
import { mathFunctions } from './math/index.js';
import { operatorFunctions } from './operators/index.js';
import { stringFunctions } from './string/index.js';
import { systemFunctions } from './system/index.js';
import { windowFunctions } from './window/index.js';

/** Every built-in function, under the headings of the reference. */
export const FUNCTION_FAMILIES: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  Operators: operatorFunctions,
  Conditional: conditionalFunctions,
  Mathematics: mathFunctions,
  'Strings and bytes': stringFunctions,
  'Dates and times': datetimeFunctions,
  'Arrays, maps and structs': collectionFunctions,
  'JSON, CSV and XML': jsonFunctions,
  Aggregates: aggregateFunctions,
  Windows: windowFunctions,
  Generators: generatorFunctions,
  JavaScript: javascriptFunctions,
  System: systemFunctions,
};

export type AnyOverload = FunctionDefinition['overloads'][number];

const definitions = Object.values(FUNCTION_FAMILIES).flat();
const overloads = definitions.flatMap((definition): readonly AnyOverload[] => definition.overloads);
const overloadIds = new WeakMap(overloads.map((overload, id) => [overload, id]));

const definitionsByName = new Map<string, FunctionDefinition[]>();
for (const definition of definitions) {
  for (const name of [definition.name, ...(definition.aliases ?? [])]) {
    definitionsByName.set(name, [...(definitionsByName.get(name) ?? []), definition]);
  }
}

export function functionsNamed(name: string): readonly FunctionDefinition[] {
  return definitionsByName.get(name.toLowerCase()) ?? [];
}

export function functionNames(): string[] {
  return [...definitionsByName.keys()];
}

/** A number that means the same overload on every thread. */
export function overloadId(overload: AnyOverload): number {
  const id = overloadIds.get(overload);
  if (id === undefined) throw new Error('the overload belongs to no registered function');
  return id;
}

export function overloadById(id: number): AnyOverload {
  return overloads[id] ?? (localOverloads.get(id)?.deref() as AnyOverload);
}

const localOverloads = new Map<number, WeakRef<AnyOverload>>();
const forgetLocal = new FinalizationRegistry((id: number) => localOverloads.delete(id));
let nextLocalId = overloads.length;

/** An overload over a closure. Only this thread knows it, and only for as long as something else holds it. */
export function localOverload(spec: ScalarOverload): ScalarOverload {
  const overload = { ...spec, needsSession: true, unstoppable: true };
  const id = nextLocalId++;
  overloadIds.set(overload, id);
  localOverloads.set(id, new WeakRef(overload));
  forgetLocal.register(overload, id);
  return overload;
}
