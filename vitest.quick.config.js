import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

/** These suites play through the virtual card, or install and pack the product. */
const NEED_A_CARD = [
  'test/{windows,packaging,faults}/**',
  'test/audio/{background,card-claim,faults,formats,clicks-and-modulation,playback}.test.ts',
  'test/calibration/headphone.test.ts',
  'test/hosts/cli-{measure,play}.test.ts',
  'test/services/{background-on-card,calibration-on-card,dose-on-card,runs-on-card,timing}.test.ts',
];

/** These suites replace or reload modules, so they cannot share loaded modules with the others. */
const REPLACE_MODULES = [
  'test/audio/{background-player,card-output}.test.ts',
  'test/services/run-list.test.ts',
  'test/storage/{interrupted-save,lock}.test.ts',
];
const common = { ...base.test, fileParallelism: true, pool: 'threads', maxWorkers: '150%' };

export default defineConfig({
  test: {
    tags: base.test.tags,
    projects: [
      // Loading the modules anew for each suite would take as long as the tests themselves.
      { test: { ...common, name: 'shared', isolate: false, exclude: [...NEED_A_CARD, ...REPLACE_MODULES] } },
      { test: { ...common, name: 'isolated', include: REPLACE_MODULES } },
    ],
  },
});
