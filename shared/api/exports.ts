import { z } from 'zod';
import { Refusal } from '../util/refusal';

export const WAV_FORMATS = ['float32', 'pcm24', 'pcm16'] as const;
export const wavFormatSchema = z.enum(WAV_FORMATS);
export type WavFormat = z.infer<typeof wavFormatSchema>;

export const resultsFormatSchema = z.enum(['tables', 'trials', 'runs', 'bids']);
export type ResultsFormat = z.infer<typeof resultsFormatSchema>;

export const fileRequestSchema = z.object({
  mode: z.enum(['open', 'save', 'folder']),
  title: z.string().max(200),
  /** Without the dot. The first is added to a name that has none of them. */
  extensions: z.array(z.string().regex(/^\w+$/)),
  suggestedName: z.string().max(300).optional(),
});
export type FileRequest = z.infer<typeof fileRequestSchema>;

/** The extensions must be in lower case and without the dot. The case of the name is ignored. */
export function hasExtension(name: string, extensions: readonly string[]): boolean {
  return extensions.some((extension) => name.toLowerCase().endsWith(`.${extension}`));
}

/** Adds the first extension, unless the name already ends in one of them. */
export function withExtension(name: string, extensions: readonly string[]): string {
  return extensions.length === 0 || hasExtension(name, extensions) ? name : `${name}.${extensions[0]}`;
}

/** Returns the path. Throws a Refusal unless it ends in one of the extensions. */
export function requireExtension(path: string, ...extensions: string[]): string {
  if (hasExtension(path, extensions)) return path;
  throw new Refusal(`The file’s name must end in .${extensions.join(' or .')}.`);
}
