import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { makeJsonSchemas } from '../../shared/model/json-schemas';
import { rigSchema } from '../../shared/model/rigs/rig';
import { sessionSchema } from '../../shared/model/session';
import { SCHEMA_FOLDER, schemaErrors } from '../support/json-schemas';
import { tarball } from '../support/packages';
import { FIXTURES, readJson, rigOf, ROOT, scratch, sessionOf, tone, writeJson } from '../support/project';
import { closedAfterEach } from '../support/workstations';

/** Returns the sessions and rigs below a folder, by their paths from the project's root. */
function documentsIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const documents = names.filter((name) => /(\.sweepbench|rig\.json)$/.test(name));
  return documents.map((name) => relative(ROOT, join(folder, name)));
}

function sessionWithFormula(formula: unknown): object {
  const experiment = {
    name: 'test',
    procedure: 'constant',
    target: 'tone',
    variables: [{ name: 'größe', formula }],
  };
  return sessionOf([tone()], { experiments: [experiment] });
}

describe('the published JSON Schemas', () => {
  it('are up to date; if not, run `npm run schemas`', () => {
    const fileNames = readdirSync(SCHEMA_FOLDER);
    const published = fileNames.map((name) => [name, readJson(join(SCHEMA_FOLDER, name))]);
    expect(Object.fromEntries(published)).toEqual(makeJsonSchemas());
  });

  it('are in the npm package', { tags: 'long' }, () => {
    const paths = execFileSync('tar', ['tzf', tarball()], { encoding: 'utf8' });
    expect(paths).toContain('package/assets/schemas/session.schema.json');
    expect(paths).toContain('package/assets/schemas/rig.schema.json');
  });

  const documents = [...documentsIn(join(ROOT, 'assets', 'templates')), ...documentsIn(FIXTURES)];
  it.each(documents)('accept %s, as it is and as Sweepbench saves it', (path) => {
    const content = readJson(join(ROOT, path));
    const isRig = path.endsWith('.json');
    const kind = isRig ? 'rig' : 'session';
    const saved = isRig ? rigSchema.parse(content) : sessionSchema.parse(content);
    expect(schemaErrors(kind, content)).toEqual([]);
    expect(schemaErrors(kind, saved)).toEqual([]);
  });

  it.each([
    ['a formula as text', true, sessionWithFormula('2 + 3')],
    ['a formula as a number', true, sessionWithFormula(5)],
    ['a formula as a list', false, sessionWithFormula([5])],
    ['a misspelt field', false, sessionOf([tone({ durationMS: 100 })])],
    ['a field of another kind', false, sessionOf([tone({ curvature: 1 })])],
    ['an unknown ear', false, sessionOf([tone({ ear: 'middle' })])],
    ['a sample rate of 100 Hz', false, sessionOf([], { sampleRateHz: 100 })],
    ['a later version', false, sessionOf([], { version: 99 })],
    ['a rig', false, rigOf()],
  ])('judge a session as Sweepbench does: %s', (_, isValid, content) => {
    expect(schemaErrors('session', content).length === 0).toBe(isValid);
    expect(sessionSchema.safeParse(content).success).toBe(isValid);
  });

  it.each([
    ['a date', true, rigOf({ history: [{ at: '2026-01-31T10:00:00.000Z', event: 'Created.' }] })],
    ['a date in words', false, rigOf({ history: [{ at: 'Monday', event: 'Created.' }] })],
    ['a ceiling of 200 dB SPL', false, rigOf({ ceilingDbSpl: 200 })],
    ['an ear with no channel', false, rigOf({ left: {} })],
  ])('judge a rig as Sweepbench does: %s', (_, isValid, content) => {
    expect(schemaErrors('rig', content).length === 0).toBe(isValid);
    expect(rigSchema.safeParse(content).success).toBe(isValid);
  });
});

describe('the field $schema', () => {
  const start = closedAfterEach();

  it('stays in a session that is edited and saved', async () => {
    const content = sessionOf([tone()], { $schema: './session.schema.json' });
    const path = writeJson(scratch(), 'study.sweepbench', content);
    const { call } = await start();
    const { session } = await call('document.open', { path });
    await call('document.save', { session: { ...session, notes: 'Edited.' }, path });
    expect(readJson(path)).toMatchObject({ $schema: './session.schema.json', notes: 'Edited.' });
  });

  it('stays in a rig that is changed and exported', async () => {
    const path = join(scratch(), 'booth.json');
    const { call } = await start({ rig: rigOf({ $schema: './rig.schema.json' }) });
    await call('rig.revise', { change: { notes: 'Edited.' }, raiseConfirmed: false });
    await call('rig.export', { path });
    expect(readJson(path)).toMatchObject({ $schema: './rig.schema.json', notes: 'Edited.' });
  });
});
