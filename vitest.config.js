import { defineConfig } from 'vitest/config';
import { realTimeSuites } from './test/support/real-time.js';

const REAL_TIME = realTimeSuites('.test.ts');

/** These suites replace or reload modules, so they cannot share loaded modules with the others. */
const REPLACE_MODULES = [
  'test/audio/{background-player,card-output}.test.ts',
  'test/services/run-list.test.ts',
  'test/storage/{interrupted-save,lock}.test.ts',
];

const tags = [
  {
    name: 'long',
    description: 'Starts many processes, plays whole runs or waits for seconds. test:quick leaves it out.',
  },
];
const common = { tags, testTimeout: 120_000, hookTimeout: 60_000 };
const sideBySide = { ...common, pool: 'threads', maxWorkers: '150%' };

export default defineConfig({
  test: {
    tags,
    projects: [
      {
        test: {
          ...sideBySide,
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: [...REAL_TIME, ...REPLACE_MODULES],
          // Loading the modules anew for each suite would take as long as the tests themselves.
          isolate: false,
        },
      },
      { test: { ...sideBySide, name: 'isolated', include: REPLACE_MODULES } },
      {
        test: {
          ...common,
          name: 'real-time',
          include: REAL_TIME,
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
