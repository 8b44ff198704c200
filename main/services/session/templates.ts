import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { SESSION_EXTENSION, type Session } from '../../../shared/model/session';
import { Refusal } from '../../../shared/util/refusal';
import { SESSION_FORMAT } from '../../storage/documents';
import { parseDocument } from '../../storage/parse-document';

const indexSchema = z.array(z.object({ id: z.string(), title: z.string(), summary: z.string() }));
export type Template = z.infer<typeof indexSchema>[number];

export async function listTemplates(assets: string): Promise<Template[]> {
  const text = await readFile(join(assets, 'templates', 'index.json'), 'utf8');
  return indexSchema.parse(JSON.parse(text));
}

/** Reads the template with this id, or the first one if no id is given. Throws a Refusal for an unknown id. */
export async function readTemplate(
  assets: string,
  id?: string,
): Promise<{ title: string; session: Session }> {
  const templates = await listTemplates(assets);
  const template = templates.find((each) => id === undefined || each.id === id);
  if (!template) throw new Refusal(`There is no template "${id}".`);
  const path = join(assets, 'templates', `${template.id}.${SESSION_EXTENSION}`);
  return { title: template.title, session: parseDocument(await readFile(path), path, SESSION_FORMAT) };
}
