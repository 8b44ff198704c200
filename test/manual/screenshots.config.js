import { defineConfig } from '@playwright/test';
import base from '../../playwright.config.js';

export default defineConfig({
  ...base,
  projects: undefined,
  testDir: '.',
  testMatch: 'screenshots.ts',
  outputDir: '../../test-results',
});
