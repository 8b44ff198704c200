// A formula names the answer to a form as participant("field"). These names follow a rename.
import type { Experiment } from './experiment';

/** The rest of the formula may be half typed, so the calls are found in its text. */
const CALL = /participant\s*\(\s*["“”']([\p{L}\d_]+)["“”']\s*\)/gu;

export function participantCall(field: string): string {
  return `participant("${field}")`;
}

/** Returns the formula with the name in each call replaced by what `rename` returns for it. */
export function renameFieldsIn(formula: string, rename: (field: string) => string): string {
  return formula.replace(CALL, (call, field: string) =>
    call.replace(/(?<=["“”'])[\p{L}\d_]+/u, () => rename(field)),
  );
}

/** Returns the fields that an experiment's formulas name, each once. */
export function fieldsNamedIn({ variables, set }: Experiment): string[] {
  const calls = [...variables, ...set].flatMap(({ formula }) => [...formula.matchAll(CALL)]);
  return [...new Set(calls.map(([, field]) => field))];
}
