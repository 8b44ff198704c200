// Asks before an experiment or a condition is deleted that runs or formulas depend on.
import type { Condition, Experiment } from '../../shared/model/experiments/experiment';
import { thresholdUsers } from '../../shared/model/experiments/experiment-names';
import { idOf } from '../../shared/model/identity';
import { experimentNamesOf } from '../../shared/model/study/study';
import { plural } from '../../shared/util/units';
import { editor } from '../state/editor.svelte';
import { confirmedDespiteRisk } from '../state/prompts';
import { storedRuns } from '../state/stored-runs.svelte';

async function mayDelete(
  question: string,
  button: string,
  runCount: number,
  users: Experiment[],
  isInStudy: boolean = false,
): Promise<boolean> {
  const reasons = isInStudy
    ? ['It is a step of the study, which cannot run until you remove that step too.']
    : [];
  if (runCount > 0) {
    reasons.push(
      `It has results in ${plural(runCount, 'real run')}. They are kept, but a new one with the same name does not get them.`,
    );
  }
  if (users.length > 0) {
    const names = [...new Set(users)].map(({ name }) => `“${name}”`).join(', ');
    reasons.push(`A formula in ${names} uses its threshold, and would need another.`);
  }
  if (reasons.length === 0) return true;
  return confirmedDespiteRisk(question, `${reasons.join(' ')} You can undo this.`, button);
}

/** Returns false if the user wants to keep the experiment. */
export function mayDeleteExperiment(experiment: Experiment): Promise<boolean> {
  const runCount = storedRuns.realRunsOf(experiment).length;
  const { study } = editor.session;
  return mayDelete(
    `Delete the experiment “${experiment.name}”?`,
    'Delete',
    runCount,
    thresholdUsers(editor.session, experiment),
    study !== undefined && experimentNamesOf(study).includes(experiment.name),
  );
}

/** Returns false if the user wants to keep these conditions. */
export function mayDeleteConditions(experiment: Experiment, conditions: Condition[]): Promise<boolean> {
  const ids = conditions.map(idOf);
  const runs = storedRuns
    .realRunsOf(experiment)
    .filter((run) => run.conditions.some(({ conditionId }) => ids.includes(conditionId)));
  const users = conditions.flatMap((condition) => thresholdUsers(editor.session, experiment, condition));
  if (conditions.length === 1) {
    return mayDelete(`Delete the condition “${conditions[0].name}”?`, 'Delete', runs.length, users);
  }
  return mayDelete('Replace the present set of conditions with new ones?', 'Replace', runs.length, users);
}
