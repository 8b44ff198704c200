// Edits to a study, and to what it names, that the rest of the session must follow.
import { renameFieldsIn } from '../experiments/field-names';
import type { Session } from '../session';
import { isGroup, type SingleStep, type Study, type StudyStep } from './study';

function mapSingleSteps(steps: readonly StudyStep[], change: (step: SingleStep) => SingleStep): StudyStep[] {
  return steps.map((step) =>
    isGroup(step) ? { ...step, steps: mapSingleSteps(step.steps, change) } : change(step),
  );
}

/** Returns the study with a new name in each step that names this form or experiment. */
export function withStepsRenamed(study: Study, kind: 'form' | 'experiment', from: string, to: string): Study {
  const rename = (step: SingleStep): SingleStep =>
    (step as Record<string, string>)[kind] === from ? ({ [kind]: to } as SingleStep) : step;
  const visits = study.visits.map((visit) => ({ ...visit, steps: mapSingleSteps(visit.steps, rename) }));
  return { ...study, visits };
}

/** Returns the session with a field's new name in every formula that uses it. */
export function withFieldRenamedInFormulas(session: Session, from: string, to: string): Session {
  const follow = <T extends { formula: string }>(entry: T): T => ({
    ...entry,
    formula: renameFieldsIn(entry.formula, (name) => (name === from ? to : name)),
  });
  const experiments = session.experiments.map((each) => ({
    ...each,
    variables: each.variables.map(follow),
    set: each.set.map(follow),
  }));
  return { ...session, experiments };
}
