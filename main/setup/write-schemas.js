// `npm run schemas`: writes the JSON Schemas of the session and rig files into assets/schemas.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runnerImport } from 'vite';
import { ROOT } from './tools.js';

const SOURCE = join(ROOT, 'shared', 'model', 'json-schemas.ts');
const FOLDER = join(ROOT, 'assets', 'schemas');

/** @type {{ module: typeof import('../../shared/model/json-schemas') }} */
const imported = await runnerImport(SOURCE);
const schemas = imported.module.makeJsonSchemas();
mkdirSync(FOLDER, { recursive: true });
for (const [fileName, schema] of Object.entries(schemas)) {
  writeFileSync(join(FOLDER, fileName), JSON.stringify(schema));
}
