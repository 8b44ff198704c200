import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

const NODE = { group: ['node:*'], message: 'This layer is pure: it has no access to Node.' };
const ELECTRON = { regex: '^electron$', message: 'Only main/hosts/electron may import Electron.' };
const NAUDIODON = { regex: 'naudiodon', message: 'Only main/audio may load naudiodon.' };
const folders = (...names) => ({
  regex: `^\\.\\.?/(.*/)?(${names.join('|')})/`,
  message: 'This import runs against the layers in docs/architecture.md.',
});
const layer = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});
const OUTER = ['workstation', 'hosts', 'renderer'];
const pure = (name, ...banned) =>
  layer([`main/${name}/**`], NODE, ELECTRON, NAUDIODON, folders('audio', 'files', ...OUTER, ...banned));

export default ts.config(
  { ignores: ['dist', 'release', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['renderer/**', 'test/e2e/**', 'test/bench/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['{main,shared,renderer}/**/*.{ts,svelte}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['{main,shared}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-floating-promises': 'error' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  layer(['shared/**'], NODE, ELECTRON, NAUDIODON, folders('main', 'renderer')),
  layer(['renderer/**'], NODE, ELECTRON, NAUDIODON, folders('main')),
  pure('synthesis', 'analysis', 'calibration', 'experiment'),
  pure('analysis', 'calibration', 'experiment'),
  pure('calibration', 'experiment'),
  pure('experiment'),
  layer(['main/audio/**'], ELECTRON, folders('files', 'experiment', ...OUTER)),
  layer(['main/files/**'], ELECTRON, NAUDIODON, folders('audio', ...OUTER)),
  layer(['main/workstation/**'], ELECTRON, NAUDIODON, folders('hosts', 'renderer')),
  layer(['main/hosts/**'], ELECTRON, NAUDIODON, folders('renderer')),
  layer(['main/hosts/electron/**'], NAUDIODON, folders('renderer')),
);
