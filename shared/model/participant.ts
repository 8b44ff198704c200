import { z } from 'zod';
import { nameSchema } from './stimuli/stimulus';

/** Returns an ID with no spaces around it, with single plain spaces in it, and with its accents composed. */
export function normalizedId(id: string): string {
  return id.replaceAll('\u200b', '').normalize('NFC').replace(/\s+/g, ' ').trim();
}

/** Takes an ID as it was typed, and gives it normalised. */
export const participantSchema = z.string().transform(normalizedId).pipe(nameSchema);

/** Returns the known ID that differs from this one only in case. Returns null if there is none, or this one is known. */
export function similarParticipant(id: string, knownIds: readonly string[]): string | null {
  if (knownIds.includes(id)) return null;
  const { compare } = new Intl.Collator('en', { sensitivity: 'accent' });
  return knownIds.find((known) => compare(known, id) === 0) ?? null;
}
