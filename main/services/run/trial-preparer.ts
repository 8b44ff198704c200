import { LRUCache } from 'lru-cache';
import type { Dose } from '../../../shared/model/rigs/dose';
import type { ResponseForm } from '../../../shared/model/listener/responses';
import { isScored } from '../../../shared/model/run';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { measureDose } from '../../calibration/dose';
import { deriveSeed } from '../../../shared/util/random';
import { SEED_KEYS } from '../../experiment/seed-keys';
import { RunItems } from '../../experiment/trials/run-items';
import type { TrialPlan, TrialSequence } from '../../experiment/trials/trial-sequence';
import { TrialMaker, type TrialSettings, type TrialSound } from '../../experiment/trials/trial-sound';
import type { RunBackground } from './run-background';
import type { RunContext } from './run-context';
import { digestOfChecked, type SampleDigest } from './sample-hash';

interface MeasuredTrial {
  /** Null if the run plays nothing, and has no rig to check against or has checked the same sound before. */
  checkedSound: CheckedSound | null;
  digest: SampleDigest;
  /** Null if the run has no rig. */
  dose: Dose | null;
}

export interface PreparedTrial extends MeasuredTrial {
  /** The plan, with its variables and its items. */
  settings: TrialPlan & TrialSettings;
  form: ResponseForm;
  sound: TrialSound;
}

const MOST_TRIALS_KEPT = 256;

/** Makes, checks and measures the trials of a run. */
export class TrialPreparer {
  private readonly maker: TrialMaker;
  private readonly runItems: RunItems;
  /** How many of the run's records `runItems` has been told of. */
  private notedCount = 0;
  /** A track plays few different sounds. A run that does not play them needs only their hashes and doses again. */
  private readonly measuredTrials = new LRUCache<string, MeasuredTrial>({ max: MOST_TRIALS_KEPT });

  constructor(
    private readonly context: RunContext,
    private readonly sequence: TrialSequence,
    private readonly background: RunBackground,
  ) {
    this.maker = new TrialMaker(context.renderContext, sequence.experiment, sequence.task);
    this.runItems = new RunItems(context.renderContext, sequence.experiment, sequence.seed);
  }

  /** Returns a trial that is ready to be played. Rejects with a Refusal if it cannot be made, or is too loud. */
  async prepare(plan: TrialPlan): Promise<PreparedTrial> {
    const condition = this.sequence.conditionOf(plan.track);
    this.noteStoredItems();
    const { plan: drawn, form } = this.maker.withItems(condition, plan, this.runItems);
    const settings = this.maker.withVariables(condition, drawn);
    const sound = await this.maker.soundInSteps(condition, settings);
    const background = this.maker.background(condition, settings);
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
    return { settings, form, sound, ...measured };
  }

  /**
   * Reads, converts and processes the items of the trial that is likely to follow this one, so that `prepare` finds them
   * cached. It never rejects, since `prepare` meets any fault again.
   */
  async prepareItemsAfter({ settings }: PreparedTrial): Promise<void> {
    const condition = this.sequence.conditionOf(settings.track);
    try {
      const runItems = this.runItems.copy();
      runItems.note(condition, settings.items);
      const { plan } = this.maker.withItems(condition, this.sequence.guessAfter(settings), runItems);
      await this.maker.soundInSteps(condition, this.maker.withVariables(condition, plan));
    } catch {
      // The guess may be a trial that never comes.
    }
  }

  private noteStoredItems(): void {
    const { records } = this.context.run;
    for (; this.notedCount < records.length; this.notedCount++) {
      const record = records[this.notedCount];
      if (record.type !== 'trial') continue;
      this.runItems.note(this.sequence.conditionOf(record.track), record.items, !isScored(record));
    }
  }

  private async measure(sound: TrialSound): Promise<MeasuredTrial> {
    const { renderContext, output } = this.context;
    const { rig } = renderContext;
    // A rehearsal with no rig only takes the time, on the silent output, so its level does not matter.
    const options = { rig, purpose: 'listening', mayAttenuate: rig === null } as const;
    const checkedSound = rig || output ? await CheckedSound.check(sound, options) : null;
    const digest = await digestOfChecked(sound, checkedSound);
    const dose = rig && checkedSound && (await measureDose(checkedSound, rig));
    return { checkedSound, digest, dose };
  }
}
