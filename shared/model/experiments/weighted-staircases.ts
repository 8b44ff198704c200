// A staircase with a `targetProportion` is 1-down 1-up, but sessions that were saved earlier spell out `down: 2`
// beside it. This works on a session's content before it is validated.
import { isFields, type Fields } from '../file-kinds';

const USUAL_DOWN = 2;
const FIRST_STRICT_VERSION = 3;

/** From version 3 on, only the usual `down` is put right. Any other is refused before a run. */
function settled(rules: Fields, isStrict: boolean): Fields {
  const next = { ...rules };
  if (rules.down !== undefined && (!isStrict || rules.down === USUAL_DOWN)) next.down = 1;
  if (rules.up !== undefined && !isStrict) next.up = 1;
  return next;
}

function isWeighted(rules: Fields): boolean {
  return typeof rules.targetProportion === 'number';
}

function settleExperiment(
  experiment: Fields,
  staircase: Fields,
  isStrict: boolean,
): { next: Fields; hasChanged: boolean } {
  let hasChanged = false;
  const settle = (rules: Fields): Fields => {
    const next = settled(rules, isStrict);
    hasChanged ||= next.down !== rules.down || next.up !== rules.up;
    return next;
  };
  const settleCondition = (condition: unknown): unknown => {
    if (!isFields(condition) || !isFields(condition.rules)) return condition;
    if (isWeighted({ ...staircase, ...condition.rules })) {
      return { ...condition, rules: settle(condition.rules) };
    }
    // A condition that turns the weighting off keeps the rule that it has had.
    const inherited = isWeighted(staircase) && { down: staircase.down ?? USUAL_DOWN, up: staircase.up ?? 1 };
    return { ...condition, rules: { ...inherited, ...condition.rules } };
  };
  const next = { ...experiment };
  if (isWeighted(staircase)) next.staircase = settle({ ...staircase, down: staircase.down ?? 1 });
  if (Array.isArray(experiment.conditions)) next.conditions = experiment.conditions.map(settleCondition);
  return { next, hasChanged };
}

/** Returns the content with each weighted staircase as 1-down 1-up, and a warning for each that said otherwise. */
export function settleWeightedStaircases(content: unknown): { content: unknown; warnings: string[] } {
  if (!isFields(content) || !Array.isArray(content.experiments)) return { content, warnings: [] };
  const isStrict = Number(content.version) >= FIRST_STRICT_VERSION;
  const warnings: string[] = [];
  const experiments = content.experiments.map((experiment: unknown) => {
    if (!isFields(experiment) || !isFields(experiment.staircase)) return experiment;
    const { next, hasChanged } = settleExperiment(experiment, experiment.staircase, isStrict);
    if (hasChanged) {
      warnings.push(
        `"${String(experiment.name)}" has a target proportion, so it runs as 1-down 1-up, whatever "down" and "up" its file gives. It is saved with 1 for both.`,
      );
    }
    return next;
  });
  return { content: { ...content, experiments }, warnings };
}
