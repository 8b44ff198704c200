// Finds what a run needs from its participant's forms: their consent, and the answers for `participant(…)`.
import type { RunSummary } from '../../../shared/api/results';
import type { Experiment } from '../../../shared/model/experiments/experiment';
import { fieldsNamedIn, participantCall } from '../../../shared/model/experiments/field-names';
import { idOf } from '../../../shared/model/identity';
import type { FormValue } from '../../../shared/model/run';
import {
  answersOf,
  lacksConsent,
  presentIdOf,
  type ParticipantRecord,
} from '../../../shared/model/study/participant-record';
import { findField, type FormField } from '../../../shared/model/study/study';
import { whyUnusableInFormula } from '../../../shared/model/study/study-faults';
import { Refusal } from '../../../shared/util/refusal';
import type { Sources } from '../results/earlier-thresholds';

type Person = Pick<RunSummary, 'participant' | 'simulated'>;

/** Returns null if there is no answer that a formula can use. A choice gives the number of its option, from 1. */
function latestValue(
  { session }: Sources,
  field: FormField,
  record: ParticipantRecord | undefined,
): number | null {
  const answer = record && answersOf(record, session.study).findLast((each) => each.field === field);
  if (!answer || answer.isPrivate) return null;
  if (field.type === 'choice') return field.options.indexOf(String(answer.value)) + 1 || null;
  return typeof answer.value === 'number' ? answer.value : null;
}

async function recordOf(
  { folder }: Sources,
  { participant, simulated }: Person,
): Promise<ParticipantRecord | undefined> {
  const { records } = await folder.participants.read();
  const found = records.filter(
    (record) => presentIdOf(record) === participant && record.simulated === simulated,
  );
  return found.length === 1 ? found[0] : undefined;
}

function faultOf({ session }: Sources, name: string): string | null {
  const reason = whyUnusableInFormula(session.study, name);
  return reason && `A formula uses ${participantCall(name)}. ${reason}`;
}

/** Throws a Refusal if the person is enrolled in the session's study, and has refused consent. */
export async function requireNoRefusedConsent(sources: Sources, person: Person): Promise<void> {
  const record = sources.session.study && (await recordOf(sources, person));
  if (record && lacksConsent(record)) {
    throw new Refusal(
      `"${person.participant}" did not consent. If that has changed, repeat the form on the Study screen.`,
    );
  }
}

/** Returns the answers that a run needs. Throws a Refusal if one is missing. */
export async function formValuesForRun(
  sources: Sources,
  experiment: Experiment,
  person: Person,
): Promise<FormValue[]> {
  const names = fieldsNamedIn(experiment);
  const record = names.length > 0 ? await recordOf(sources, person) : undefined;
  return names.map((name) => {
    const found = findField(sources.session.study, name);
    const fault = faultOf(sources, name);
    if (!found || fault !== null) throw new Refusal(String(fault));
    const value = latestValue(sources, found.field, record);
    if (value !== null) return { field: name, fieldId: idOf(found.field), value };
    throw new Refusal(
      `"${experiment.name}" needs ${participantCall(name)}, and "${person.participant}" has given no answer that fits that field. Have them fill in "${found.form.name}" on the Study screen.`,
    );
  });
}

/** Returns a value that the field could have. */
export function typicalValueOf({ min, max }: Pick<FormField, 'min' | 'max'>): number {
  return min !== null && max !== null ? (min + max) / 2 : (min ?? max ?? 1);
}

/** Returns answers for designing an experiment, with a warning for each that is not the participant's own. */
export async function formValuesForDesign(
  sources: Sources,
  experiment: Experiment,
  participant: string = '',
): Promise<{ formValues: FormValue[]; warnings: string[]; faults: string[] }> {
  const names = fieldsNamedIn(experiment);
  const record = names.length > 0 ? await recordOf(sources, { participant, simulated: false }) : undefined;
  const warnings: string[] = [];
  const formValues = names.map((name) => {
    const field = findField(sources.session.study, name)?.field;
    if (!field) return { field: name, fieldId: name, value: 1 };
    const own = latestValue(sources, field, record);
    const value = own ?? typicalValueOf(field);
    if (own === null) {
      warnings.push(
        `The participant has not answered "${name}" yet, so this screen uses ${value} in its place.`,
      );
    }
    return { field: name, fieldId: idOf(field), value };
  });
  return { formValues, warnings, faults: names.flatMap((name) => faultOf(sources, name) ?? []) };
}
