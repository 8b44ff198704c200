import { Refusal } from '../../shared/util/refusal';

/** A TypedField that holds refused text shows something other than the value that would be used. */
export function requireNoRefusedField(): void {
  if (document.querySelector('main [data-refused]')) {
    throw new Refusal('A field holds a value that cannot be used. Correct it first.');
  }
}
