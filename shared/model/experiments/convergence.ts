import { bisect } from '../../util/bisect';
import type { StaircaseRules } from './procedure-rules';

/** Returns the proportion correct that a staircase converges on (Levitt 1971; Kaernbach 1991). */
export function convergencePoint({ down, up, upFactor, targetProportion }: StaircaseRules): number {
  if (targetProportion !== null) return targetProportion;
  // At that point, `down` right answers in a row come first `upFactor` times as often as `up` wrong ones do.
  const movesHarderMoreOften = (pRight: number): boolean => {
    const pWrong = 1 - pRight;
    const harderFirst = pRight ** (down - 1) * (1 - pWrong ** up);
    const easierFirst = pWrong ** (up - 1) * (1 - pRight ** down);
    return harderFirst > upFactor * easierFirst;
  };
  return bisect(0, 1, movesHarderMoreOften, 40);
}
