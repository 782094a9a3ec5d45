import { createRequire } from 'node:module';

/** Loads a module when a row first needs it, to keep start-up short. */
export function onFirstUse<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as Module;
    return loaded;
  };
}

export const loadCrypto = onFirstUse<typeof import('node:crypto')>('node:crypto');

export const loadXmldom = onFirstUse<typeof import('@xmldom/xmldom')>('@xmldom/xmldom');
