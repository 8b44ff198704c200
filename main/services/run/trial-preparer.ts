import { LRUCache } from 'lru-cache';
import type { Dose } from '../../../shared/model/dose';
import { CheckedSound } from '../../calibration/checked-sound';
import { measureDose } from '../../calibration/dose';
import { deriveSeed } from '../../../shared/util/random';
import { SEED_KEYS } from '../../experiment/seed-keys';
import type { TrialPlan, TrialSequence } from '../../experiment/trials/trial-sequence';
import { TrialMaker, type TrialSettings, type TrialSound } from '../../experiment/trials/trial-sound';
import type { RunBackground } from './run-background';
import type { RunContext } from './run-context';
import { digestOf, digestOfBlocks, type SampleDigest } from './sample-hash';

interface MeasuredTrial {
  /** Null if the run plays nothing, and has no rig to check against or has checked the same sound before. */
  checkedSound: CheckedSound | null;
  digest: SampleDigest;
  /** Null if the run has no rig. */
  dose: Dose | null;
}

export interface PreparedTrial extends MeasuredTrial {
  /** The plan, with its variables. */
  settings: TrialPlan & TrialSettings;
  sound: TrialSound;
}

const MOST_TRIALS_KEPT = 256;

/** Makes, checks and measures the trials of a run. */
export class TrialPreparer {
  private readonly maker: TrialMaker;
  /** A track plays few different sounds. A run that does not play them needs only their hashes and doses again. */
  private readonly measuredTrials = new LRUCache<string, MeasuredTrial>({ max: MOST_TRIALS_KEPT });

  constructor(
    private readonly context: RunContext,
    private readonly sequence: TrialSequence,
    private readonly background: RunBackground,
  ) {
    this.maker = new TrialMaker(context.renderContext, sequence.experiment, sequence.task);
  }

  /** Returns a trial that is ready to be played. Rejects with a Refusal if it cannot be made, or is too loud. */
  async prepare(plan: TrialPlan): Promise<PreparedTrial> {
    const condition = this.sequence.conditionOf(plan.track);
    const settings = this.maker.withVariables(condition, plan);
    const sound = await this.maker.soundInSteps(condition, settings);
    const background = this.maker.background(condition, plan.value);
    const key = this.context.output || background ? null : sound.key();
    const known = key === null ? undefined : this.measuredTrials.get(key);
    const measured = known ?? (await this.measure(sound));
    if (key !== null) this.measuredTrials.set(key, { ...measured, checkedSound: null });
    if (background && measured.checkedSound) {
      await this.background.prepare(
        background,
        measured.checkedSound,
        deriveSeed(plan.seed, SEED_KEYS.background),
      );
    }
    return { settings, sound, ...measured };
  }

  private async measure(sound: TrialSound): Promise<MeasuredTrial> {
    const { renderContext, output } = this.context;
    const { rig } = renderContext;
    // A rehearsal with no rig only takes the time, on the silent output, so its level does not matter.
    const options = { rig, purpose: 'listening', mayAttenuate: rig === null } as const;
    const checkedSound = rig || output ? await CheckedSound.check(sound, options) : null;
    // The hash is that of the trial as designed, so blocks that were turned down cannot give it.
    const blocks = checkedSound?.heldDb === 0 ? checkedSound.kept : null;
    const digest = blocks ? digestOfBlocks(blocks) : await digestOf(sound);
    const dose = rig && checkedSound && (await measureDose(checkedSound, rig));
    return { checkedSound, digest, dose };
  }
}
