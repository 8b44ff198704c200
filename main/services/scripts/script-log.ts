// Writes the records of a script's run.
import { createHash } from 'node:crypto';
import { valueText } from '../../../shared/model/designs/design-values';
import { NO_DOSE } from '../../../shared/model/rigs/dose';
import type { RunRecord, ScriptAnswer, ScriptTrial } from '../../../shared/model/run';
import type { LoggedValues } from '../../../shared/model/script';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { roundOffFloatError } from '../../../shared/util/units';
import { framesAsDesigned } from '../../calibration/presentation';
import { scriptSound } from '../../experiment/scripts/script-sound';
import { now, type RunContext } from '../run/run-context';
import { digestOf } from '../run/sample-hash';
import type { PreparedSound } from './script-preparer';

export type AnsweredQuestion = Omit<ScriptAnswer, 'type' | 'at' | 'index'>;
export type TrialOutcome = Pick<ScriptTrial, 'onsetAt' | 'underflow' | 'cutShort' | 'endedByAnswer'>;

export class ScriptLog {
  /** The number of each stimulus that is defined in the journal, by its hash. */
  private readonly numbers = new Map<string, number>();
  private trialCount = 0;
  private byteCount = 0;
  private last: { canTakeAnswer: boolean; wasPaused?: true; valueNames: Set<string> } | undefined;

  constructor(private readonly context: RunContext) {}

  /** True if one more request could make the run's file too large to be read again. */
  get isFull(): boolean {
    return this.byteCount > LIMITS.journalBytes / 2;
  }

  /** Stores a trial with the stimuli that are new in it, and returns its index. */
  async addTrial(
    { plan, sound, fields }: Pick<PreparedSound, 'plan' | 'sound' | 'fields'>,
    outcome: TrialOutcome,
    answer: AnsweredQuestion | null,
  ): Promise<number> {
    const at = now();
    const index = this.trialCount;
    const records: RunRecord[] = [];
    const numberOf = (stimulus: Stimulus): number =>
      cached(this.numbers, createHash('sha256').update(valueText(stimulus)).digest('base64'), () => {
        records.push({ type: 'definition', at, stimulus });
        return this.numbers.size;
      });
    const intervals = plan.intervals.map(
      (each) => each && { ...each, definitions: each.definitions.map(numberOf) },
    );
    const durationS = roundOffFloatError(framesAsDesigned(sound) / sound.sampleRateHz);
    records.push({ type: 'script-trial', index, at, ...plan, intervals, ...outcome, durationS, ...fields });
    if (answer) records.push({ type: 'script-answer', at, index, ...answer });
    await this.store(records);
    this.trialCount++;
    this.last = { canTakeAnswer: !answer && !outcome.cutShort, valueNames: new Set() };
    return index;
  }

  /** Stores the answer to a question on its own, and returns the index of its trial. `askedAt` is when it was shown. */
  async addAnswer(answer: AnsweredQuestion, askedAt: string): Promise<number> {
    const { renderContext } = this.context;
    if (this.last?.canTakeAnswer) {
      const index = this.trialCount - 1;
      await this.store([
        { type: 'script-answer', at: now(), index, ...answer, afterPause: this.last.wasPaused },
      ]);
      this.last.canTakeAnswer = false;
      return index;
    }
    const plan = { intervals: [], gapMs: 0, set: [], triggerMs: null, seed: 0 };
    const sound = scriptSound(renderContext, plan, []);
    const fields = { ...(await digestOf(sound)), ...(renderContext.rig && { dosePercent: NO_DOSE }) };
    return this.addTrial(
      { plan, sound, fields },
      { onsetAt: askedAt, underflow: false, cutShort: false },
      answer,
    );
  }

  /** An answer that comes after this is marked, since its sound is long past. */
  notePause(): void {
    if (this.last) this.last.wasPaused = true;
  }

  /** Stores values for the last trial, and returns its index. Refuses a name that this trial has already. */
  async addValues(values: LoggedValues): Promise<number> {
    if (!this.last) {
      throw new Refusal('There is no trial yet to add the values to. Send "play" or "ask" first.');
    }
    const { valueNames } = this.last;
    const names = Object.keys(values);
    const repeated = names.find((name) => valueNames.has(name));
    if (repeated !== undefined) {
      throw new Refusal(
        `The last trial has a value called "${repeated}" already. Give this one another name.`,
      );
    }
    if (valueNames.size + names.length > LIMITS.scriptListLength) {
      throw new Refusal(`A trial can have ${LIMITS.scriptListLength} values at most. Log fewer.`);
    }
    const index = this.trialCount - 1;
    await this.store([{ type: 'script-values', at: now(), index, values }]);
    for (const name of names) valueNames.add(name);
    return index;
  }

  private async store(records: RunRecord[]): Promise<void> {
    await this.context.control.store(records);
    this.byteCount += Buffer.byteLength(JSON.stringify(records));
  }
}
