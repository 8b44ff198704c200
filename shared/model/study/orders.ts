// Turns a study's groups into the list of steps that one participant takes.
import { z } from 'zod';
import { seededRandom, shuffled } from '../../util/random';
import { inWilliamsOrder, williamsRowCount } from '../../util/williams';
import type { Experiment } from '../experiments/experiment';
import { idOf, type Identified } from '../identity';
import {
  experimentNamesOf,
  isGroup,
  singleSteps,
  type SingleStep,
  type StepGroup,
  type Study,
  type StudyStep,
} from './study';

export const plannedStepSchema = z.strictObject({
  /** It is the same for every participant, whatever their order, and survives a rename. */
  key: z.string(),
  visitId: z.string(),
  kind: z.enum(['form', 'experiment', 'text']),
  /** The id of its form or experiment, or its text. */
  content: z.string(),
  /** For an experiment with balanced conditions, the row of their order, from 0. */
  balanceRow: z.int().min(0).optional(),
});
export type PlannedStep = z.infer<typeof plannedStepSchema>;

/** A study with the experiments that its steps name. */
export interface StudyDesign {
  study: Study;
  experiments: readonly Experiment[];
}

function groupsIn(steps: readonly StudyStep[]): StepGroup[] {
  return steps.filter(isGroup).flatMap((group) => [group, ...groupsIn(group.steps)]);
}

/** Returns the number of rows of each balanced group, and then of each experiment with balanced conditions. */
function rowCounts({ study, experiments }: StudyDesign): Map<StepGroup | Experiment, number> {
  const counts = new Map<StepGroup | Experiment, number>();
  for (const group of study.visits.flatMap(({ steps }) => groupsIn(steps))) {
    if (group.order === 'balanced') counts.set(group, williamsRowCount(group.steps.length));
  }
  for (const name of experimentNamesOf(study)) {
    const experiment = experiments.find((each) => each.name === name);
    if (experiment?.order === 'balanced') {
      counts.set(experiment, williamsRowCount(experiment.conditions.length));
    }
  }
  return counts;
}

/** Returns how many participants it takes to cross every row of each balanced order with every row of the others. */
export function peopleForFullBalance(design: StudyDesign): number {
  return [...rowCounts(design).values()].reduce((product, count) => product * count, 1);
}

/** Each order moves on with every participant, and by one more whenever those before it have had all their rows. */
function ownRows(design: StudyDesign, row: number): Map<StepGroup | Experiment, number> {
  const rows = new Map<StepGroup | Experiment, number>();
  let period = 1;
  for (const [balanced, count] of rowCounts(design)) {
    rows.set(balanced, (Math.floor(row / period) + (row % period)) % count);
    period *= count;
  }
  return rows;
}

function idByName(items: readonly Identified[], name: string): string {
  return idOf(items.find((each) => each.name === name) ?? { name });
}

function contentOf(step: SingleStep, design: StudyDesign): Pick<PlannedStep, 'kind' | 'content'> {
  if ('text' in step) return { kind: 'text', content: step.text };
  if ('form' in step) return { kind: 'form', content: idByName(design.study.forms, step.form) };
  return { kind: 'experiment', content: idByName(design.experiments, step.experiment) };
}

function plannedByStep(design: StudyDesign): Map<SingleStep, PlannedStep> {
  const planned = new Map<SingleStep, PlannedStep>();
  const counts = new Map<string, number>();
  for (const visit of design.study.visits) {
    for (const step of singleSteps(visit.steps)) {
      const { kind, content } = contentOf(step, design);
      const subject = `${idOf(visit)}/${kind}${kind === 'text' ? '' : `/${content}`}`;
      const number = (counts.get(subject) ?? 0) + 1;
      counts.set(subject, number);
      planned.set(step, { key: `${subject}/${number}`, visitId: idOf(visit), kind, content });
    }
  }
  return planned;
}

/** Returns the steps of all visits as they are listed, whatever the orders of their groups. */
export function listedSteps(design: StudyDesign): PlannedStep[] {
  return [...plannedByStep(design).values()];
}

/** Returns the steps of all visits, in the order of the participant who has this row, counted from 0. */
export function planOf(design: StudyDesign, row: number): PlannedStep[] {
  const { study, experiments } = design;
  const rows = ownRows(design, row);
  const planned = plannedByStep(design);
  const random = seededRandom(study.seed, row);
  const inOrder = (group: StepGroup): StudyStep[] => {
    if (group.order === 'balanced') return inWilliamsOrder(group.steps, Number(rows.get(group)));
    return group.order === 'shuffled' ? shuffled(group.steps, random) : group.steps;
  };
  const expand = (step: StudyStep): PlannedStep[] => {
    if (isGroup(step)) return inOrder(step).flatMap(expand);
    const experiment = experiments.find(({ name }) => 'experiment' in step && name === step.experiment);
    const balanceRow = experiment && rows.get(experiment);
    return [{ ...(planned.get(step) as PlannedStep), ...(balanceRow !== undefined && { balanceRow }) }];
  };
  return study.visits.flatMap(({ steps }) => steps.flatMap(expand));
}

/** Returns the present name of a step's form or experiment, or its text. Null if that has been deleted. */
export function nameOfStep(
  { kind, content }: PlannedStep,
  { study, experiments }: StudyDesign,
): string | null {
  if (kind === 'text') return content;
  const items: readonly Identified[] = kind === 'form' ? study.forms : experiments;
  return items.find((each) => idOf(each) === content)?.name ?? null;
}

/** Returns the present name of a visit. Null if it has been deleted. */
export function nameOfVisit(study: Study | undefined, visitId: string): string | null {
  return study?.visits.find((visit) => idOf(visit) === visitId)?.name ?? null;
}
