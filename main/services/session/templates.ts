import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { OpenDocument } from '../../../shared/api/contract';
import { templateSchema, type Template } from '../../../shared/api/templates';
import { fieldsNamedIn } from '../../../shared/model/experiments/field-names';
import { designOf, SESSION_EXTENSION, type Session } from '../../../shared/model/session';
import { soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { findField } from '../../../shared/model/study/study';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { earPaths } from '../../calibration/present-stimulus';
import type { RenderContext } from '../../experiment/render-context';
import { runTypeOf } from '../../experiment/run-types';
import { SESSION_FORMAT } from '../../storage/documents';
import { parseDocument } from '../../storage/parse-document';
import { SessionFolder } from '../../storage/session-folder';
import type { OpenSoundFile } from '../../synthesis/generators/sound-file';
import { checkStimulus } from '../../synthesis/checks/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { Services } from '../services';
import { typicalValueOf } from '../study/form-values';

/** Nobody has a threshold when a template opens. Any level will do, since the sample rate limits none. */
const ASSUMED_THRESHOLD_DB = 10;

export async function listTemplates(assets: string): Promise<Template[]> {
  const text = await readFile(join(assets, 'templates', 'index.json'), 'utf8');
  return templateSchema.array().parse(JSON.parse(text));
}

async function readTemplate(
  assets: string,
  id?: string,
): Promise<{ title: string; session: Session; path: string }> {
  const templates = await listTemplates(assets);
  const template = templates.find((each) => id === undefined || each.id === id);
  if (!template) throw new Refusal(`There is no template "${id}".`);
  const path = join(assets, 'templates', `${template.id}.${SESSION_EXTENSION}`);
  return { title: template.title, path, session: parseDocument(await readFile(path), path, SESSION_FORMAT) };
}

/** Returns the session's own stimuli, and those of every condition at the ends of its values and draws. */
function stimulusLists({ experiments, study }: Session, context: RenderContext): Stimulus[][] {
  const cases = experiments.flatMap((experiment) => {
    const runType = runTypeOf(experiment);
    const thresholds = runType.thresholdsNeeded.map((needed) => ({
      ...needed,
      value: ASSUMED_THRESHOLD_DB,
      run: '',
      unit: 'dB SPL',
      doubt: null,
    }));
    const formValues = fieldsNamedIn(experiment).map((field) => {
      const limits = findField(study, field)?.field ?? { min: null, max: null };
      return { field, fieldId: field, value: typicalValueOf(limits) };
    });
    return runType.casesToCheck({ ...context, thresholds, formValues });
  });
  return [context.stimuli, ...cases.map((trial) => trial.stimuli())];
}

/** Returns why one of the session's sounds cannot be made at its sample rate, or null if all can. */
export function firstFault(session: Session, openSoundFile: OpenSoundFile): string | null {
  const design = designOf(session);
  try {
    for (const stimuli of stimulusLists(session, { ...design, rig: null, openSoundFile })) {
      const synthesizer = new Synthesizer({ ...design, stimuli }, openSoundFile);
      const faults = stimuli.flatMap(({ name }) => checkStimulus(synthesizer, name, earPaths(null)).faults);
      if (faults.length > 0) return describeProblem(faults[0]);
    }
    return null;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return describeProblem(error.problem);
  }
}

/**
 * Opens the template with this id, or the first one if no id is given. It takes the rig's sample rate if all its
 * sounds can be made at that rate; otherwise a notice says why not. Throws a Refusal for an unknown id.
 */
export async function openTemplate(
  { paths, rigs, document, notify }: Services,
  id?: string,
): Promise<OpenDocument> {
  const { title, session, path } = await readTemplate(paths.assets, id);
  const templateFolder = SessionFolder.beside(path);
  const rigRateHz = rigs.rig?.sampleRateHz ?? session.sampleRateHz;
  const atRigRate = { ...session, sampleRateHz: rigRateHz };
  const fault =
    rigRateHz === session.sampleRateHz ? null : firstFault(atRigRate, templateFolder.openSoundFile);
  if (fault !== null) {
    const message = `"${title}" opens at ${session.sampleRateHz} Hz, because it cannot be made at the rig’s ${rigRateHz} Hz. ${fault}`;
    notify({ tone: 'warning', problem: { message } });
  }
  const opened = await document.start(title, fault === null ? atRigRate : session);
  const soundPaths = soundPathsOf(session.stimuli, session.experiments);
  if (soundPaths.length > 0) await templateFolder.copyTo(document.folder, soundPaths);
  return opened;
}

/**
 * Returns a template's session, for adding to the open one, and copies its sound files there. Throws a Refusal for an
 * unknown id, or if the open session has another file where the template expects one of its own.
 */
export async function bringTemplate({ paths, document }: Services, id: string): Promise<Session> {
  const { title, session, path } = await readTemplate(paths.assets, id);
  const templateFolder = SessionFolder.beside(path);
  const soundPaths = soundPathsOf(session.stimuli, session.experiments);
  const other = await templateFolder.findOtherSoundIn(document.folder, soundPaths);
  if (other !== null) {
    throw new Refusal(`"${title}" would play ${other} in place of its own file. Open it as a new session.`);
  }
  if (soundPaths.length > 0) await templateFolder.copyTo(document.folder, soundPaths);
  return session;
}
