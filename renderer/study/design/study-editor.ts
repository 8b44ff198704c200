// The edits of the Study screen. Each throws a Refusal for a value that is not valid, and then changes nothing.
import { newId } from '../../../shared/model/identity';
import type { Session } from '../../../shared/model/session';
import { freeName, namesOf, requireFreeName } from '../../../shared/model/session-edits';
import {
  formFieldSchema,
  formSchema,
  studySchema,
  type Form,
  type FormField,
  type Study,
  type Visit,
} from '../../../shared/model/study/study';
import { withFieldRenamedInFormulas, withStepsRenamed } from '../../../shared/model/study/study-edits';
import { plural } from '../../../shared/util/units';
import { parseOrRefuse } from '../../../shared/util/validation';
import { app } from '../../state/app.svelte';
import { editor } from '../../state/editor.svelte';
import { participants } from '../../state/participants.svelte';
import { confirmedDespiteRisk } from '../../state/prompts';
import { studyView } from '../study-view.svelte';

function presentStudy(): Study {
  return editor.session.study ?? studySchema.parse({});
}

/** Changes fields of the study. Quick edits with the same `key` join into one undo step. */
export function setStudy(fields: Partial<Study>, key: string = '', session: Session = editor.session): void {
  const study = parseOrRefuse(studySchema, { ...presentStudy(), ...fields });
  editor.edit({ ...session, study }, { key: key && `study ${key}` });
}

/** Starts a study with one visit that has all the session's experiments, and shows its design. */
export function addStudy(): void {
  const steps = editor.session.experiments.map(({ name }) => ({ experiment: name }));
  setStudy({ visits: [{ id: newId(), name: 'Visit 1', steps }] });
  studyView.tab = 'design';
  app.screen = 'Study';
}

export function addVisit(): void {
  const { visits } = presentStudy();
  const name = freeName(`Visit ${visits.length + 1}`, namesOf(visits));
  setStudy({ visits: [...visits, { id: newId(), name, steps: [] }] });
}

export function setVisit(index: number, fields: Partial<Visit>, key: string = ''): void {
  const { visits } = presentStudy();
  if (fields.name !== undefined) requireFreeName(fields.name, visits.toSpliced(index, 1));
  setStudy({ visits: visits.with(index, { ...visits[index], ...fields }) }, key && `visit ${index} ${key}`);
}

export function newField(type: FormField['type']): FormField {
  const taken = namesOf(presentStudy().forms.flatMap(({ fields }) => fields));
  const stem = type === 'consent' ? type : 'question';
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}${number}`;
  return formFieldSchema.parse({
    id: newId(),
    name,
    type,
    label: type === 'consent' ? 'I agree to take part.' : '',
  });
}

/** The first form starts with a consent. */
export function newForm(): Form {
  const { forms } = presentStudy();
  const name = freeName(forms.length === 0 ? 'Intake' : 'Questions', namesOf(forms));
  return formSchema.parse({
    id: newId(),
    name,
    fields: [newField(forms.length === 0 ? 'consent' : 'number')],
  });
}

/** Changes a form. Its steps follow a new name. */
export function setForm(index: number, fields: Partial<Form>, key: string = '', session?: Session): void {
  const study = presentStudy();
  const old = study.forms[index];
  const next = { ...old, ...fields };
  requireFreeName(next.name, study.forms.toSpliced(index, 1));
  const { visits } = withStepsRenamed(study, 'form', old.name, next.name);
  setStudy({ forms: study.forms.with(index, next), visits }, key && `form ${index} ${key}`, session);
}

/** Changes a field of a form. Formulas follow a new name. */
export function setFormField(formIndex: number, index: number, change: Partial<FormField>): void {
  const { forms } = presentStudy();
  const { fields } = forms[formIndex];
  const old = fields[index];
  const next = parseOrRefuse(formFieldSchema, { ...old, ...change });
  const isRenamed = next.name !== old.name;
  if (isRenamed) {
    requireFreeName(
      next.name,
      forms.flatMap((form) => form.fields),
    );
  }
  const session = isRenamed
    ? withFieldRenamedInFormulas(editor.session, old.name, next.name)
    : editor.session;
  setForm(
    formIndex,
    { fields: fields.with(index, next) },
    `field ${index} ${Object.keys(change).join()}`,
    session,
  );
}

/** Asks first if real participants are enrolled. Returns false if the user wants to keep it. */
export async function mayRemove(what: string, consequence: string): Promise<boolean> {
  const count = participants.all.filter(({ simulated }) => !simulated).length;
  if (count === 0) return true;
  const detail = `The study has ${plural(count, 'participant')}. ${consequence} You can undo this.`;
  return confirmedDespiteRisk(`Remove ${what}?`, detail, 'Remove');
}

export async function removeStudy(): Promise<void> {
  if (!(await mayRemove('the study', 'Their records and runs are kept, but nothing shows their answers.'))) {
    return;
  }
  editor.edit({ ...editor.session, study: undefined });
}
