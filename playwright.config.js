import { defineConfig } from '@playwright/test';
import { realTimeSuites } from './test/support/real-time.js';

const REAL_TIME = realTimeSuites('.spec.ts');

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '*.spec.ts',
  // `npm test` runs the first project alone, with a worker for each core.
  workers: 1,
  projects: [
    { name: 'side-by-side', testIgnore: REAL_TIME, fullyParallel: true },
    { name: 'real-time', testMatch: REAL_TIME },
  ],
  timeout: 120_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
});
