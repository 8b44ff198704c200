// Works on the text of a formula, which may be half typed and so cannot be parsed.
import { conditionsOf, isPlaylist, type Experiment } from '../../../shared/model/experiments/experiment';
import { participantCall } from '../../../shared/model/experiments/field-names';
import { FUNCTIONS } from '../../../shared/model/formulas/formula-functions';
import { TOKEN } from '../../../shared/model/formulas/formula-names';
import type { Study } from '../../../shared/model/study/study';
import { whyUnusableInFormula } from '../../../shared/model/study/study-faults';
import { thresholdCall } from '../../../shared/model/experiments/threshold-names';
import type { Variable } from '../../../shared/model/experiments/variables';

export interface Completion {
  /** What the list shows. */
  label: string;
  detail: string;
  /** What is put into the formula. */
  text: string;
}

const OPEN_THRESHOLD = /threshold\((?:"[^"]*"|[,\s])*(?:"[^"]*)?$/;
const MAX_COMPLETIONS = 50;

/** What any formula can name. */
export const FUNCTION_COMPLETIONS: Completion[] = [
  ...Object.entries(FUNCTIONS).map(([name, { usage, isRandom }]) => ({
    label: usage,
    detail: isRandom ? 'random draw' : 'function',
    text: `${name}(`,
  })),
  { label: 'pi', detail: '3.14159…', text: 'pi' },
];

function thresholdsOf(experiment: Experiment): Completion[] {
  if (isPlaylist(experiment) || !experiment.vary) return [];
  const conditions = conditionsOf(experiment);
  return conditions.map(({ name }) => {
    const text = thresholdCall({
      experiment: experiment.name,
      condition: conditions.length > 1 ? name : null,
    });
    return { label: text, detail: 'the participant’s latest', text };
  });
}

/** Returns all that a formula can name: these variables, the functions, these experiments' thresholds and this study's fields. */
export function completionsOf(variables: Variable[], experiments: Experiment[], study?: Study): Completion[] {
  const fields = study?.forms.flatMap((form) => form.fields) ?? [];
  const calls = fields.flatMap(({ name }) =>
    whyUnusableInFormula(study, name) ? [] : participantCall(name),
  );
  const thresholds = experiments.flatMap(thresholdsOf);
  const anyThreshold = {
    label: 'threshold("experiment", "condition")',
    detail: 'function',
    text: 'threshold("',
  };
  return [
    ...variables.map(({ name, unit }) => ({ label: name, detail: unit || 'variable', text: name })),
    ...FUNCTION_COMPLETIONS,
    { label: 'trial()', detail: 'its number in the track', text: 'trial()' },
    ...(thresholds.length > 0 ? thresholds : [anyThreshold]),
    ...calls.map((text) => ({ label: text, detail: 'from a form', text })),
  ];
}

/** Returns the start of a name, or of a call of threshold, that ends at the caret. It may be empty. */
export function typedBefore(formula: string, caret: number): string {
  const before = formula.slice(0, caret);
  const lastToken = before.match(TOKEN)?.at(-1) ?? '';
  return OPEN_THRESHOLD.exec(before)?.[0] ?? (before.endsWith(lastToken) ? lastToken : '');
}

/** Returns the completions that start with the typed text. One that equals it comes first. */
export function matching(completions: Completion[], typed: string): Completion[] {
  const matches = completions.filter(({ text }) => text.toLowerCase().startsWith(typed.toLowerCase()));
  matches.sort((a, b) => Number(b.text === typed) - Number(a.text === typed));
  return matches.slice(0, MAX_COMPLETIONS);
}

/** Replaces the name at the caret with a completion. Returns the new formula and the caret's new place. */
export function completed(formula: string, caret: number, text: string): { formula: string; caret: number } {
  const typed = typedBefore(formula, caret);
  const start = formula.slice(0, caret - typed.length) + text;
  const after = formula.slice(caret);
  const restOfName = typed.startsWith('threshold(') ? /^[^"(]*"(?:,\s*"[^"]*")?\)/ : /^[\p{L}\d_]*/u;
  const rest = typed === '' ? after : after.replace(restOfName, '');
  const hasBracketTwice = text.endsWith('(') && rest.startsWith('(');
  return { formula: start + (hasBracketTwice ? rest.slice(1) : rest), caret: start.length };
}
