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
/** The folders of main/, from the bottom up. Each may import only from those before it. */
const PURE_LAYERS = ['dsp', 'synthesis', 'analysis', 'calibration', 'experiment'];
const LAYERS = [...PURE_LAYERS, 'disk', 'audio', 'formats', 'storage', 'services', 'hosts'];
const above = (name) => folders(...LAYERS.slice(LAYERS.indexOf(name) + 1), 'renderer');
const ALL_BUT_SERVICES = {
  regex: `^(\\.\\./)+(${[...LAYERS.slice(0, LAYERS.indexOf('services')), 'renderer'].join('|')})/`,
  message: 'A host calls the services only, so that every host behaves alike.',
};

const forbid = (selector, message) => ({ selector, message });
const ONE_STEP_TO_A_STATEMENT = {
  curly: ['error', 'multi-line'],
  'no-multi-assign': 'error',
  'no-nested-ternary': 'error',
  'no-sequences': ['error', { allowInParentheses: false }],
  'one-var': ['error', 'never'],
  'no-restricted-syntax': [
    'error',
    forbid(
      ':matches(VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"], AssignmentExpression[left.type="ArrayPattern"][right.type="ArrayExpression"])',
      'Give each variable a statement of its own.',
    ),
    forbid(
      ':not(ExpressionStatement, ArrowFunctionExpression, ForStatement) > :matches(AssignmentExpression, UpdateExpression)',
      'Change a variable in a statement of its own.',
    ),
  ],
};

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
  { files: ['{main,shared,renderer}/**'], rules: ONE_STEP_TO_A_STATEMENT },
  {
    files: ['{main,shared}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-floating-promises': 'error' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  layer(['shared/**'], NODE, ELECTRON, NAUDIODON, folders('main', 'renderer')),
  layer(['renderer/**'], NODE, ELECTRON, NAUDIODON, folders('main')),
  layer(['shared/model/**'], NODE, ELECTRON, NAUDIODON, folders('main', 'renderer', 'api')),
  layer(['shared/util/**'], NODE, ELECTRON, NAUDIODON, folders('main', 'renderer', 'api', 'model')),
  ...PURE_LAYERS.map((name) => layer([`main/${name}/**`], NODE, ELECTRON, NAUDIODON, above(name))),
  layer(['main/dsp/**'], NODE, ELECTRON, NAUDIODON, above('dsp'), folders('model', 'api')),
  layer(['main/audio/**'], ELECTRON, above('audio'), folders('experiment')),
  ...['disk', 'formats', 'storage'].map((name) =>
    layer([`main/${name}/**`], ELECTRON, NAUDIODON, above(name), folders('audio')),
  ),
  layer(['main/services/**'], ELECTRON, NAUDIODON, above('services')),
  layer(['main/hosts/**'], ELECTRON, NAUDIODON, ALL_BUT_SERVICES),
  layer(['main/hosts/electron/**'], NAUDIODON, ALL_BUT_SERVICES),
);
