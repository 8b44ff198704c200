import type { Work } from '../../../shared/util/pacing';
import { soundsDiffer, type Presentation } from '../../calibration/presentation';
import type { TrialCase } from '../run-types/run-type';

type Series = NonNullable<TrialCase['series']>;

/** Finds the values of a variable that give the same samples, whatever the cause. */
export class ValueComparison {
  private previous: { series: Series; sound: Presentation } | undefined;
  /** For each condition and each pair of values that follow each other, whether they differ in any kind of trial. */
  private readonly differences = new Map<string, Map<string, boolean>>();

  /** Compares a case's sound with that of the case before it. */
  async add(series: Series, sound: Presentation, work: Work): Promise<void> {
    const { previous } = this;
    this.previous = { series, sound };
    if (previous?.series.condition !== series.condition || previous.series.draw !== series.draw) return;
    const pairs = this.differences.get(series.condition) ?? new Map<string, boolean>();
    this.differences.set(series.condition, pairs);
    const pair = `${previous.series.value} and ${series.value}`;
    pairs.set(pair, pairs.get(pair) === true || (await soundsDiffer(previous.sound, sound, work)));
  }

  warnings(): string[] {
    return [...this.differences].flatMap(([condition, pairs]) => {
      const equalPairs = [...pairs.keys()].filter((pair) => !pairs.get(pair));
      if (equalPairs.length === 0) return [];
      if (equalPairs.length < pairs.size) {
        return `In "${condition}" the values ${equalPairs[0]} give the same sound.`;
      }
      return `In "${condition}" the variable has no effect: its values all give the same sound.`;
    });
  }
}
