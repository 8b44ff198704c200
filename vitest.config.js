import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    tags: [
      {
        name: 'long',
        description:
          'Starts many processes, plays whole runs or waits for seconds. test:quick leaves it out.',
      },
    ],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // The virtual card runs in real time, and drops blocks when other suites compete for the cores.
    fileParallelism: false,
  },
});
