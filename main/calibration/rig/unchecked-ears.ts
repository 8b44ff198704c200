// Decides when an ear's calibration needs a daily check before it is trusted again.
import type { Rig, RigEar } from '../../../shared/model/rigs/rig';
import { EARS, otherEarOf, type Ear } from '../../../shared/model/stimuli/stimulus';
import { formatNumber } from '../../../shared/util/units';
import { DOUBTFUL_DIFFERENCE_DB } from './calibration-doubts';

/** Returns the rig with an ear's doubt set or removed. An ear with no level has nothing to doubt. */
export function withDoubt(rig: Rig, ear: Ear, doubt: RigEar['doubt']): Rig {
  return rig[ear].fullScaleDbSpl === undefined ? rig : { ...rig, [ear]: { ...rig[ear], doubt } };
}

/** Returns the rig with these ears in need of a check. An ear that has failed one keeps that doubt. */
export function withEarsUnchecked(rig: Rig, reason: string, now: Date, ears: readonly Ear[] = EARS): Rig {
  const doubt = { kind: 'unchecked' as const, at: now.toISOString(), reason };
  const notFailed = ears.filter((ear) => rig[ear].doubt?.kind !== 'failed');
  return notFailed.reduce((doubted, ear) => withDoubt(doubted, ear, doubt), rig);
}

/**
 * Returns the rig after `ear` was calibrated or has passed a check, with the other ear in doubt where needed. A cause
 * such as the amplifier's knob changes both ears alike, so a change of one ear alone is not trusted.
 */
export function withOtherEarDoubted(rig: Rig, old: Rig, ear: Ear, now: Date): Rig {
  const otherEar = otherEarOf(ear);
  const other = rig[otherEar];
  if (other.doubt || other.fullScaleDbSpl === undefined) return rig;
  const { doubt, fullScaleDbSpl: oldDbSpl } = old[ear];
  const changeDb = Number(rig[ear].fullScaleDbSpl) - Number(oldDbSpl);
  if (doubt?.otherEarWasDbSpl !== undefined) {
    const otherChangeDb = other.fullScaleDbSpl - doubt.otherEarWasDbSpl;
    if (Math.abs(otherChangeDb - changeDb) <= DOUBTFUL_DIFFERENCE_DB) return rig;
    const reason =
      `The ${otherEar} ear’s level has changed by ${formatNumber(otherChangeDb)} dB and the ${ear} ear’s by ` +
      `${formatNumber(changeDb)} dB, so the ${otherEar} ear needs a check too.`;
    return withEarsUnchecked(rig, reason, now, [otherEar]);
  }
  const hasChanged = Math.abs(changeDb) > DOUBTFUL_DIFFERENCE_DB;
  const followsFailure = doubt?.kind === 'failed' && rig[ear].calibratedAt !== old[ear].calibratedAt;
  const isOtherNewer = doubt !== undefined && (other.calibratedAt ?? '') >= doubt.at;
  if (isOtherNewer || !(hasChanged || followsFailure)) return rig;
  const cause = hasChanged ? '’s level has changed' : ' was calibrated after a failed check';
  const reason = `The ${ear} ear${cause}, and the ${otherEar} ear has not been checked since.`;
  const unchecked = { kind: 'unchecked' as const, at: now.toISOString(), reason, otherEarWasDbSpl: oldDbSpl };
  return withDoubt(rig, otherEar, unchecked);
}
