import type { FileSource } from '../../shared/api/contract';

export function pastedText(text: string): FileSource {
  return { name: 'The pasted text', bytes: new TextEncoder().encode(text) };
}
