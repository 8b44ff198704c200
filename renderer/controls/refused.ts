import { Refusal } from '../../shared/util/refusal';

/**
 * Throws a Refusal if a field on the screen holds text that was refused. Such a field shows something other
 * than the value that would be used.
 */
export function requireNoRefusedField(): void {
  if (document.querySelector('main [data-refused]')) {
    throw new Refusal('A field has a value that cannot be used. Correct it first.');
  }
}
