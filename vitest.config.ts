import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: 2,
    // Tests import the built engine, since worker threads can only load that. Node loads it untouched.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/integration/**', 'test/superset/**'] },
      },
      { extends: true, test: { name: 'integration', include: ['test/integration/**/*.test.ts'] } },
      { extends: true, test: { name: 'superset', include: ['test/superset/*.test.ts'], testTimeout: 300_000 } },
    ],
  },
});
