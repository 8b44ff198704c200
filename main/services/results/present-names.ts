// A run is shown and exported under the names that its experiment and the parts of that have now.
import { group } from 'd3-array';
import { z } from 'zod';
import type { RunSummary } from '../../../shared/api/results';
import {
  designValues,
  stimuliOfDesign,
  type ExperimentDesign,
} from '../../../shared/model/designs/design-values';
import {
  isPlaylist,
  mapStimulusNames,
  withExperimentIds,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import {
  designInSession,
  designOfRun,
  type SessionDesigns,
} from '../../../shared/model/designs/experiment-design';
import { withVariablesRenamed } from '../../../shared/model/formulas/formula-names';
import { DELETED_MARK, idOf } from '../../../shared/model/identity';
import { followingParameters, withParametersRenamed } from '../../../shared/model/stimuli/parameters';
import type { DrawnItems } from '../../../shared/model/stimuli/pick';
import {
  isOfExperiment,
  type ExperimentHeader,
  type Run,
  type RunHeader,
  type RunRecord,
} from '../../../shared/model/run';
import { isScript, isScriptId } from '../../../shared/model/script';
import { namesOf, withPartsRenamed } from '../../../shared/model/session-edits';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { byName } from '../../../shared/model/stimuli/stimulus-lookup';
import { parametersUsedBy } from '../../../shared/model/stimuli/stimulus-traits';
import { nameOfVisit } from '../../../shared/model/study/orders';
import { baseName } from '../../../shared/util/file-names';
import { cached } from '../../../shared/util/lazy';
import { oncePerDesign } from './design-cache';
import { hashOfValues } from './run-summary';

/** Each `key` says which part it is, and what it holds. That finds a part that was renamed and not changed. */
const partsSchema = z.array(z.object({ name: z.string(), key: z.string() }));
export const namesSchema = z.object({
  experimentId: z.string(),
  experiment: z.string(),
  conditions: partsSchema,
  stimuli: partsSchema,
  variables: partsSchema,
  /** Each name is that of a parameter, after the place of its stimulus in the design and a space. */
  parameters: partsSchema.default([]),
});
/** The names in one design. */
export type Names = z.infer<typeof namesSchema>;
type PartKind = 'conditions' | 'stimuli' | 'variables' | 'parameters';
const NO_PARTS = { conditions: [], stimuli: [], variables: [], parameters: [] };
/** For each kind of part, the pairs of an old and a new name. */
export type Renames = { experiment: string } & Record<PartKind, [string, string][]>;

function namesIn(design: ExperimentDesign): Names {
  const { experiment } = design;
  const names = { experimentId: idOf(experiment), experiment: experiment.name };
  // A playlist's records name the stimuli that were played.
  if (isPlaylist(experiment)) return { ...names, ...NO_PARTS };
  const values = designValues({ ...design, soundKeyOf: baseName });
  const valuesByPart = group(values, ({ path }) => `${path[0]} ${path[1]}`);
  const partsOf = (kind: PartKind, items: { id?: string; name: string }[]): Names[PartKind] =>
    items.map((item, i) => {
      const own = (valuesByPart.get(`${kind} ${i}`) ?? []).map((each) => ({
        ...each,
        path: each.path.slice(2),
      }));
      return { name: item.name, key: `${kind === 'conditions' ? idOf(item) : i} ${hashOfValues(own)}` };
    });
  const stimuli = stimuliOfDesign(design);
  const stimulusParts = partsOf('stimuli', stimuli);
  const parameters = stimuli.flatMap((stimulus, i) => {
    const used = parametersUsedBy(stimulus);
    return used.map((name, place) => ({ name: `${i} ${name}`, key: `${stimulusParts[i].key} ${place}` }));
  });
  return {
    ...names,
    parameters,
    conditions: partsOf('conditions', experiment.conditions),
    stimuli: stimulusParts,
    variables: partsOf('variables', experiment.variables),
  };
}

/** Returns the names that a run ran under. */
export const namesOfRun: (header: RunHeader) => Names = oncePerDesign((header) => {
  const { experiment } = header;
  if (isScript(experiment)) return { experimentId: experiment.id, experiment: experiment.name, ...NO_PARTS };
  return namesIn(designOfRun(header));
});

/** Returns no pair at all if two parts would then have one name. */
function renamedParts(
  old: Names[PartKind],
  present: Names[PartKind],
  recorded: SessionDesigns['renamedStimuli'] = [],
): [string, string][] {
  const presentNames = new Map(present.map(({ key, name }) => [key, name]));
  const inUse = namesOf(present);
  const recordedName = (name: string): string | undefined =>
    inUse.has(name) ? undefined : recorded.findLast(({ from, to }) => from === name && inUse.has(to))?.to;
  const pairs = old.map(({ key, name }): [string, string] => [
    name,
    presentNames.get(key) ?? recordedName(name) ?? name,
  ]);
  const isAmbiguous = new Set(pairs.map(([, to]) => to)).size < pairs.length;
  return isAmbiguous ? [] : pairs.filter(([from, to]) => from !== to);
}

const presentNames = new WeakMap<SessionDesigns, Map<string, Names | null>>();

/** Returns what has been renamed in the session since a run, or null if nothing has. */
export function renamesSince(old: Names, session: SessionDesigns): Renames | null {
  if (isScriptId(old.experimentId)) return null;
  const known = cached(presentNames, session, () => new Map<string, Names | null>());
  const present = cached(known, old.experimentId, () => {
    const experiment = session.experiments.find((each) => idOf(each) === old.experimentId);
    return experiment ? namesIn(designInSession(session, experiment)) : null;
  });
  if (!present) {
    const isNameTaken = session.experiments.some(({ name }) => name === old.experiment);
    const experiment = old.experiment + DELETED_MARK;
    return isNameTaken ? { experiment, ...NO_PARTS } : null;
  }
  const conditions = renamedParts(old.conditions, present.conditions);
  const stimuli = renamedParts(old.stimuli, present.stimuli, session.renamedStimuli);
  const variables = renamedParts(old.variables, present.variables);
  const parts = {
    conditions,
    stimuli,
    variables,
    parameters: renamedParts(old.parameters, present.parameters),
  };
  const isSame = present.experiment === old.experiment && Object.values(parts).flat().length === 0;
  return isSame ? null : { experiment: present.experiment, ...parts };
}

function renamer(pairs: [string, string][]): (name: string) => string {
  const renames = new Map(pairs);
  return (name) => renames.get(name) ?? name;
}

function withPartNames(experiment: TrialExperiment, renames: Renames): TrialExperiment {
  const conditionName = renamer(renames.conditions);
  const conditions = experiment.conditions.map((each) => ({ ...each, name: conditionName(each.name) }));
  return withVariablesRenamed({ ...experiment, conditions }, new Map(renames.variables));
}

function withParameterNames(header: ExperimentHeader, pairs: Renames['parameters']): ExperimentHeader {
  let { experiment, stimuli } = header;
  const used = pairs.length > 0 ? stimuliOfDesign(header) : [];
  for (const [i, stimulus] of used.entries()) {
    if (stimulus.kind !== 'components') continue;
    const own = pairs.filter(([from]) => from.startsWith(`${i} `));
    const renames = new Map(own.map(([from, to]) => [from.split(' ')[1], to.split(' ')[1]]));
    experiment = followingParameters(experiment, stimulus.name, renames);
    stimuli = stimuli.map((each) => (each === stimulus ? withParametersRenamed(stimulus, renames) : each));
  }
  return { ...header, experiment, stimuli };
}

function withKeysRenamed<T>(values: Record<string, T>, rename: (name: string) => string): Record<string, T> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [rename(name), value]));
}

/** The item of a pick from a list is the name of a stimulus. */
function withListedRenamed(
  items: DrawnItems,
  stimuli: Stimulus[],
  rename: (name: string) => string,
): DrawnItems {
  const entries = Object.entries(items).map(([name, drawn]) => {
    const pick = byName(stimuli).get(name);
    if (pick?.kind !== 'pick' || pick.corpus !== null) return [name, drawn];
    return [name, Array.isArray(drawn) ? drawn.map((key) => key && rename(key)) : rename(drawn)];
  });
  return Object.fromEntries(entries) as DrawnItems;
}

/** Returns a run with other names in it, for tables and plots. It is never written to the run's file. */
export function withRenames({ header: stored, records }: Run, renames: Renames): Run {
  if (!isOfExperiment(stored)) return { header: stored, records };
  const header = withParameterNames(stored, renames.parameters);
  const stimulusName = renamer(renames.stimuli);
  const variableName = renamer(renames.variables);
  const [identified] = withExperimentIds([header.experiment]);
  const named = mapStimulusNames({ ...identified, name: renames.experiment }, stimulusName);
  const experiment = isPlaylist(named) ? named : withPartNames(named, renames);
  const stimuli = header.stimuli.map((each) =>
    withPartsRenamed({ ...each, name: stimulusName(each.name) }, stimulusName),
  );
  const renameIn = (record: RunRecord): RunRecord => {
    if (record.type !== 'trial' || !(record.variables ?? record.items ?? record.stretchStartsMs)) {
      return record;
    }
    const { variables, items, stretchStartsMs } = record;
    return {
      ...record,
      ...(variables && { variables: withKeysRenamed(variables, variableName) }),
      ...(items && {
        items: withKeysRenamed(withListedRenamed(items, header.stimuli, stimulusName), stimulusName),
      }),
      ...(stretchStartsMs && { stretchStartsMs: withKeysRenamed(stretchStartsMs, stimulusName) }),
    };
  };
  return { header: { ...header, experiment, stimuli }, records: records.map(renameIn) };
}

/** Returns a run's summary with the name that its visit has now. */
export function withPresentVisit(summary: RunSummary, session: SessionDesigns | undefined): RunSummary {
  const visit = summary.step && nameOfVisit(session?.study, summary.step.visitId);
  return visit && visit !== summary.visit ? { ...summary, visit } : summary;
}
