import { groups, range, sum } from 'd3-array';
import type { Measure } from '../../../shared/api/results';
import { countRightWords, wordsIn } from '../../../shared/model/listener/answer-words';
import { type Condition } from '../../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import { wordsOf } from '../../../shared/model/listener/listener-words';
import { itemIn, labelKey, type DrawnItems } from '../../../shared/model/stimuli/pick';
import type { ListenerResponse, ResponseForm, Score } from '../../../shared/model/listener/responses';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { compareNaturally } from '../../../shared/util/natural-order';
import type { Random } from '../../../shared/util/random';
import { Refusal } from '../../../shared/util/refusal';
import { Pools, valuesOf } from '../../synthesis/items/pools';
import { logistic, type FitLimits } from '../statistics/logistic-likelihood';
import { askFindings, type AskFindings } from './ask-findings';
import { Task, type AnsweredTrial, type Interval, type TrialDraw, type TrialSet } from './task';

const MEANS = {
  buttons: 'by pressing buttons, and could correct the answer before confirming it',
  typed: 'by typing. Each word was compared without regard to its place, its case and punctuation',
  experimenter: 'aloud, and the experimenter marked the words that were right',
};

function percentOf(scores: readonly Score[]): number | null {
  const total = sum(scores, ({ of }) => of);
  return total > 0 ? (100 * sum(scores, ({ right }) => right)) / total : null;
}

/** Adds to a form what follows from the texts that each entry can have. */
function formWithOptions(form: ResponseForm, getOptions: () => string[][]): ResponseForm {
  if (form.kind === 'sequence') return { ...form, options: getOptions() };
  if (form.kind !== 'typed' || form.entries === 1) return form;
  return {
    ...form,
    isOneWordEach: getOptions().every((texts) => texts.every((text) => wordsIn(text).length === 1)),
  };
}

/** One interval, which holds the target. The listener reports labels of the items in it, such as three digits. */
export class Items extends Task {
  readonly defaultInstructions = 'Listen, and then report what you heard. If you are not sure, guess.';
  readonly caption = 'Each trial draws new items. This shows the first of each pool.';
  readonly exampleDraws = [{}];

  override get countsShares(): boolean {
    return this.experiment.scoring === 'each';
  }

  override get question(): string {
    const { sayIt, whatWasIt } = wordsOf(this.experiment);
    return this.experiment.entry === 'experimenter' ? sayIt : whatWasIt;
  }

  get description(): string {
    const { ask, entry } = this.experiment;
    const asked = ask.map(({ pick, label }) => `the ${label} of “${pick}”`).join(', ');
    const scoring = this.countsShares
      ? 'A trial’s score was the share that was right.'
      : 'A trial counted as right only if all of it was.';
    return `Each trial had one interval. The listener reported ${asked} ${MEANS[entry]}. ${scoring}`;
  }

  override faults(condition: Condition): string[] {
    const { ask, procedure } = this.experiment;
    const faults = super.faults(condition);
    if (ask.length === 0) faults.push('Choose what the listener reports: a label of a pick (ask).');
    if (this.countsShares && PROCEDURES[procedure].needs === 'score') {
      faults.push(
        'A staircase moves after a right or a wrong answer, so it cannot score each part. Score the whole answer, or choose proportional steps.',
      );
    }
    return faults;
  }

  override warnings(): string[] {
    const { procedure } = this.experiment;
    return PROCEDURES[procedure].needs === 'scored-parts' && !this.countsShares
      ? [
          'A trial counts only if all of it is right, so the steps cannot follow the share of right words. Score each part (scoring).',
        ]
      : [];
  }

  override poolFindings(pools: Pools, condition: Condition, trialCount: number): AskFindings {
    return askFindings(pools, this.experiment, String(this.targetOf(condition)), trialCount);
  }

  draw(): TrialDraw {
    return {};
  }

  intervals(condition: Condition): Interval[] {
    return [this.targetOrReference(condition, true)];
  }

  override aboutItems(
    pools: Pools,
    items: DrawnItems | undefined,
  ): { expected: string[]; form: ResponseForm } {
    const entries = this.experiment.ask.map(({ pick, label }) => {
      const pooled = pools.stored(pick);
      const pool = isPooled(pooled) ? pools.poolOf(pooled) : undefined;
      const text = pool?.byKey.get(itemIn(items, pick) ?? '')?.labels.get(labelKey(label));
      if (!pool || text === undefined) {
        throw new Refusal(`The trial has no ${label} of "${pick}" to ask for.`);
      }
      return { text, getOptions: () => valuesOf(pool.items, label) };
    });
    const getOptions = (): string[][] => entries.map((entry) => entry.getOptions());
    return { expected: entries.map(({ text }) => text), form: formWithOptions(this.form, getOptions) };
  }

  override canHave({ expected }: TrialDraw, response: ListenerResponse): boolean {
    const { length } = this.experiment.ask;
    return Array.isArray(response) && response.length === length && expected?.length === length;
  }

  override score(draw: TrialDraw, response: ListenerResponse): Score {
    const scores = this.entryScores(draw, response);
    return { right: sum(scores, ({ right }) => right), of: sum(scores, ({ of }) => of) };
  }

  override fitLimits(): FitLimits {
    return { guess: 0, lapse: 0 };
  }

  measures({ trials }: TrialSet): Measure[] {
    const byTrial = trials.map((trial) => this.entryScores(trial, trial.response));
    const wholes = trials.map(({ correct }) => ({ right: Number(correct), of: 1 }));
    const parts = this.experiment.entry === 'buttons' ? 'Parts' : 'Words';
    const ofWholes = { label: 'Whole answers correct', unit: '%', value: percentOf(wholes) };
    const ofParts = { label: `${parts} correct`, unit: '%', value: percentOf(byTrial.flat()) };
    const totals = this.countsShares
      ? [
          { id: 'percentCorrect', ...ofParts },
          { id: 'percentWholeCorrect', ...ofWholes },
        ]
      : [
          { id: 'percentCorrect', ...ofWholes },
          { id: 'percentPartsCorrect', ...ofParts },
        ];
    const positions = this.experiment.ask.map((_, i) => ({
      id: `position${i + 1}`,
      label: `Position ${i + 1} correct`,
      unit: '%',
      value: percentOf(byTrial.map((scores) => scores[i])),
      group: 'Position',
    }));
    return [...totals, ...positions, ...this.itemMeasures(trials, byTrial)];
  }

  /** Returns a response in which the first `rightCount` parts are right. Throws a Refusal if it has fewer parts. */
  responseWith(draw: TrialDraw, form: ResponseForm, rightCount: number): string[] {
    const partCount = this.partCountOf(draw);
    if (rightCount > partCount) {
      throw new Refusal(`${rightCount} parts cannot be right, since the answer has ${partCount}.`);
    }
    return this.responseOf(
      draw,
      form,
      range(partCount).map((i) => i < rightCount),
    );
  }

  partCountOf({ expected = [] }: TrialDraw): number {
    return sum(expected, (text) => this.partsOf(text).length);
  }

  /** What counts for the track is right with the probability 1 / (1 + exp(−strength)): each part, or else the whole. */
  simulatedResponse(draw: TrialDraw, strength: number, random: Random, form: ResponseForm): string[] {
    const partCount = this.partCountOf(draw);
    const pRight = logistic(strength, 0, 1, 0, 0) ** (this.countsShares ? 1 : 1 / partCount);
    return this.responseOf(
      draw,
      form,
      range(partCount).map(() => random() < pRight),
    );
  }

  private partsOf(text: string): string[] {
    return this.experiment.entry === 'buttons' ? [text] : wordsIn(text);
  }

  /** A wrong button is the next one, and a wrong word is left out. */
  private responseOf({ expected = [] }: TrialDraw, form: ResponseForm, areRight: boolean[]): string[] {
    const rest = [...areRight];
    return expected.map((text, i) => {
      const rightParts = this.partsOf(text).filter(() => rest.shift());
      if (form.kind !== 'sequence' || rightParts.length > 0) return rightParts.join(' ');
      const options = form.options[i];
      return options[(options.indexOf(text) + 1) % options.length] ?? '';
    });
  }

  private entryScores({ expected = [] }: TrialDraw, response: ListenerResponse): Score[] {
    const texts = Array.isArray(response) ? response : [];
    return expected.map((text, i) =>
      this.experiment.entry === 'buttons'
        ? { right: Number(texts[i] === text), of: 1 }
        : { right: countRightWords(text, texts[i] ?? ''), of: wordsIn(text).length },
    );
  }

  /** Two corpora can have files of one name. They are told apart by their right answers. */
  private itemMeasures(trials: readonly AnsweredTrial[], byTrial: Score[][]): Measure[] {
    const { ask } = this.experiment;
    const asked = trials.flatMap(({ items, expected = [] }, trial) =>
      ask.map(({ pick }, i) => ({
        key: itemIn(items, pick) ?? '',
        answer: expected.filter((_, other) => ask[other].pick === pick).join(' '),
        score: byTrial[trial][i],
      })),
    );
    const named = groups(
      asked,
      ({ key }) => key,
      ({ answer }) => answer,
    ).flatMap(([key, byAnswer]) =>
      byAnswer.map(([answer, alike]) => ({
        name: byAnswer.length > 1 ? `${key} (${answer})` : key,
        value: percentOf(alike.map(({ score }) => score)),
      })),
    );
    return named
      .sort((a, b) => compareNaturally(a.name, b.name))
      .map(({ name, value }) => ({
        id: `item_${name}`,
        label: `${name} correct`,
        unit: '%',
        value,
        group: 'Item',
      }));
  }
}
