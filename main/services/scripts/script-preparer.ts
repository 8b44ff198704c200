// Makes and checks the sounds that a script asks for.
import { groups } from 'd3-array';
import type { ScriptRequest } from '../../../shared/api/script-routes';
import { valueText } from '../../../shared/model/designs/design-values';
import { roundDose } from '../../../shared/model/rigs/dose';
import type { RunHeader, ScriptTrial } from '../../../shared/model/run';
import type { SoundSettings } from '../../../shared/model/script';
import { namesOf } from '../../../shared/model/session-edits';
import { isCorpusPath, soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { byName, withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { describeAddress, isSameAddress } from '../../../shared/model/experiments/variables';
import { baseName } from '../../../shared/util/file-names';
import type { Work } from '../../../shared/util/pacing';
import { deriveSeed, seededRandom } from '../../../shared/util/random';
import { describeProblem, Refusal, withStimulusContext } from '../../../shared/util/refusal';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { measureDose } from '../../calibration/dose';
import { earPaths } from '../../calibration/present-stimulus';
import { effectOf } from '../../experiment/run-check/setting-checks';
import {
  intervalSources,
  scriptSound,
  withOwnSettings,
  type ScriptInterval,
  type ScriptPlan,
  type ScriptSound,
} from '../../experiment/scripts/script-sound';
import { SEED_KEYS } from '../../experiment/seed-keys';
import { stretchField } from '../../experiment/trials/run-items';
import { SessionFolder } from '../../storage/session-folder';
import { ItemDrawer } from '../../synthesis/items/item-drawer';
import { Pools } from '../../synthesis/items/pools';
import { requireNoFaults } from '../../synthesis/checks/stimulus-checks';
import { digestOfChecked } from '../run/sample-hash';

export interface PreparedSound {
  plan: ScriptPlan;
  sound: ScriptSound;
  checkedSound: CheckedSound;
  /** The fields of its record that are known before it plays. */
  fields: Pick<ScriptTrial, 'hash' | 'fingerprint' | 'sounds' | 'stretchStartsMs' | 'dosePercent'>;
  warnings: string[];
}

const USUAL_TRIGGER_MS = 5;

/** A corpus names a table, and a script may have only sound files read. */
function requireNoNewTable(
  { stimuli, set }: ScriptRequest<'play'>,
  isCorpus: (name: string) => boolean,
): void {
  const bringsCorpus = stimuli.some((each) => typeof each === 'object' && each?.kind === 'corpus');
  if (bringsCorpus || set.some(({ stimulus, field }) => field === 'path' && isCorpus(stimulus))) {
    throw new Refusal(
      'A script cannot name the table of a corpus. Add the corpus to the session, and play it by its name.',
    );
  }
}

/** A value that changes nothing would be logged as if it had. */
function requireEffects(intervals: ScriptInterval[], set: SoundSettings['set']): void {
  for (const [i, setting] of set.entries()) {
    if (set.slice(0, i).some((other) => isSameAddress(other, setting))) {
      throw new Refusal(
        `${describeAddress(setting)} is set twice. For two values, play two stimuli with names of their own.`,
      );
    }
    const reasons = intervals.flatMap((each) =>
      each ? [effectOf(setting, withOwnSettings(each.definitions, set), [each.stimulus]).noEffectReason] : [],
    );
    if (reasons.every(Boolean)) {
      throw new Refusal(
        `Setting ${describeAddress(setting)} has no effect, since ${reasons[0]}. Leave it out.`,
      );
    }
  }
}

function sharedNameWarnings(intervals: ScriptInterval[]): string[] {
  const named = groups(
    intervals.filter((each) => each !== null),
    ({ stimulus }) => stimulus,
  );
  return named
    .filter(([, alike]) => new Set(alike.map(valueText)).size > 1)
    .map(([name]) => `Different stimuli are called "${name}", so the tables cannot tell them apart.`);
}

export class ScriptPreparer {
  private readonly drawer = new ItemDrawer();
  /** Looking at each file of a corpus takes long, so a run keeps the corpus as it first was. */
  private readonly corpusCopies = new Map<string, RunHeader['sounds']>();
  private count = 0;

  constructor(
    private readonly header: RunHeader,
    /** The session's, as they were when the run began. */
    private readonly stimuli: Stimulus[],
    private readonly folder: SessionFolder,
  ) {}

  /** Rejects with a Refusal if the sound cannot be made or breaks a limit, and with the signal's reason if that is aborted. */
  async prepare(request: ScriptRequest<'play'>, work: Work): Promise<PreparedSound> {
    const { sampleRateHz, rig } = this.header;
    const { gapMs, set, trigger } = request;
    const intervals = this.intervalsOf(request);
    const used = intervals.flatMap((each) => (each ? withOwnSettings(each.definitions, set) : []));
    const sounds = await this.copyFiles(used, work);
    const inputs = { sampleRateHz, rig, openSoundFile: this.folder.soundOpenerForRun({ sounds }) };
    const seed = deriveSeed(this.header.seed, this.count);
    this.count += 1;
    const pools = new Pools(byName(used), inputs.openSoundFile);
    const names = intervals.map((each) => each?.stimulus ?? null);
    const items = this.drawer.draw(pools, names, seededRandom(seed, SEED_KEYS.items));
    const triggerMs = trigger === true ? USUAL_TRIGGER_MS : trigger || null;
    const plan = { intervals, gapMs, set, triggerMs, seed, ...(items && { items }) };

    const sources = intervalSources(inputs, plan);
    const sounding = sources.filter((source) => source !== null);
    const warnings = sharedNameWarnings(intervals);
    for (const { synthesizer, name } of sounding) {
      await synthesizer.measureAhead([name], earPaths(rig), work);
      warnings.push(...requireNoFaults(synthesizer, name, earPaths(rig)).map(describeProblem));
    }
    const sound = scriptSound(inputs, plan, sources);
    // A rehearsal with no rig only takes the time, on the silent output, so its level does not matter.
    const checkedSound = await CheckedSound.check(sound, {
      ...work,
      rig,
      purpose: 'listening',
      mayAttenuate: rig === null,
    });
    const fields = {
      ...(await digestOfChecked(sound, checkedSound, work)),
      ...(sounds.length > 0 && { sounds }),
      ...stretchField(sounding),
      ...(rig && { dosePercent: roundDose(await measureDose(checkedSound, rig)) }),
    };
    this.drawer.note(pools, items);
    return { plan, sound, checkedSound, fields, warnings: [...new Set(warnings)] };
  }

  private intervalsOf(request: ScriptRequest<'play'>): ScriptInterval[] {
    const { stimuli: requested, set } = request;
    requireNoNewTable(request, (name) => byName(this.stimuli).get(name)?.kind === 'corpus');
    if (requested.every((each) => each === null)) {
      throw new Refusal(
        'A silent interval takes its length from the others, so at least one must be a stimulus.',
      );
    }
    const intervals = requested.map((each) => {
      if (each === null) return null;
      const name = typeof each === 'string' ? each : each.name;
      // The script's own stimulus replaces one of the session with its name, in this interval only.
      const all =
        typeof each === 'string'
          ? this.stimuli
          : [...this.stimuli.filter((other) => other.name !== name), each];
      const changed = withOwnSettings(all, set);
      new Pools(byName(changed), this.folder.openSoundFile).stored(name);
      const names = namesOf(withParts(changed, [name]));
      return { stimulus: name, definitions: all.filter((other) => names.has(other.name)) };
    });
    requireEffects(intervals, set);
    return intervals;
  }

  /** The sound is made from these copies, so the script may write its next samples into the same file. */
  private async copyFiles(stimuli: Stimulus[], work: Work): Promise<RunHeader['sounds']> {
    const sounds = new Map<string, RunHeader['sounds'][number]>();
    for (const stimulus of stimuli) {
      const paths = soundPathsOf([stimulus]).filter((path) => !sounds.has(path));
      if (paths.length === 0) continue;
      const isCorpus = stimulus.kind === 'corpus';
      // Nothing but a sound may be copied into the session's folder.
      for (const path of isCorpus ? [] : paths) {
        withStimulusContext(stimulus.name, () => this.requireSound(path));
      }
      const copies =
        (isCorpus && this.corpusCopies.get(stimulus.path)) ||
        (await this.folder.copySoundsForRun([stimulus], work));
      if (isCorpus) this.corpusCopies.set(stimulus.path, copies);
      for (const copy of copies) sounds.set(copy.path, copy);
    }
    return [...sounds.values()];
  }

  private requireSound(path: string): void {
    if (isCorpusPath(path)) throw new Refusal(`${baseName(path)} is a table, and not a sound file.`);
    this.folder.openSoundFile(path);
  }
}
