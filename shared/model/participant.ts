import { z } from 'zod';
import { nameSchema } from './stimulus';

function normalized(id: string): string {
  return id.normalize('NFC').trim();
}

/** Takes an ID as it was typed, and gives it with no spaces around it, and with its accents composed. */
export const participantSchema = z.string().transform(normalized).pipe(nameSchema);

/** True if two IDs differ at most in the spaces around them, or in how their accents are encoded. */
export function isSameParticipant(a: string, b: string): boolean {
  return normalized(a) === normalized(b);
}
