// Finds the recordings of a corpus that cannot be played as it is set up.
import { max, mean } from 'd3-array';
import type { Corpus } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import type { Problem } from '../../../shared/util/refusal';
import { formatNumber, framesToMs, powerToDb } from '../../../shared/util/units';
import type { ChannelSummary } from '../../dsp/channel-summary';
import type { Findings } from '../checks/played-source';
import { describeUnreadable, listSome, type CorpusTable, type Recording, type Survey } from './corpus';

/** A DC offset of this share of the RMS takes 0.1 dB of a file's level. */
const LARGEST_USUAL_OFFSET = 0.15;
/** Pauses in the files put their mean below a reference that stands for the speech alone. */
const MOST_USUAL_ABOVE_DB = 2;
const MOST_USUAL_BELOW_DB = 6;

/** Returns the channels of a recording that the ears get. It is empty if the recording lacks them. */
export function playedChannels({ channel, ear }: Corpus, { channels }: Recording): ChannelSummary[] {
  if (channel !== null) return channels.slice(channel - 1, channel);
  if (channels.length > 2) return [];
  if (ear === 'both') return channels;
  return ear === 'left' ? channels.slice(0, 1) : channels.slice(-1);
}

/** A reference that is mistyped, or is left from other recordings, shifts every level and every ratio to a noise. */
function referenceDoubt(corpus: Corpus, recordings: Recording[]): string | null {
  const meanPower = mean(recordings, (each) => max(playedChannels(corpus, each), ({ rms }) => rms ** 2));
  if (corpus.referenceDbFs === null || !meanPower) return null;
  // A sine at full scale has the power 1/2.
  const meanDbFs = powerToDb(2 * meanPower);
  const aboveDb = meanDbFs - corpus.referenceDbFs;
  if (aboveDb <= MOST_USUAL_ABOVE_DB && aboveDb >= -MOST_USUAL_BELOW_DB) return null;
  return (
    `Its files average ${formatNumber(meanDbFs, 1)} dBFS, and its reference is ${corpus.referenceDbFs} dBFS. They play ` +
    `${formatNumber(Math.abs(aboveDb), 1)} dB ${aboveDb > 0 ? 'above' : 'below'} the level that is set. Check that the reference belongs to these files.`
  );
}

/** Returns the faults and the warnings about the files of a corpus. Each names its files. */
export function corpusFindings(
  corpus: Corpus,
  table: CorpusTable,
  survey: Survey,
  sampleRateHz: number,
): Findings {
  const findings: Findings = { faults: [], warnings: [] };
  const recordings = new Map<string, Recording>();
  for (const { key, path } of table.items) {
    const recording = survey.get(path);
    if (typeof recording === 'object') recordings.set(key, recording);
  }
  const keysWhere = (test: (recording: Recording) => boolean): string[] =>
    [...recordings].filter(([, recording]) => test(recording)).map(([key]) => key);
  const report = (
    list: Problem[],
    field: string,
    keys: string[],
    describe: (names: string) => string,
  ): void => {
    if (keys.length > 0) list.push({ stimulus: corpus.name, field, message: describe(listSome(keys)) });
  };
  const unreadable = describeUnreadable(table, survey);
  if (unreadable !== null) {
    findings.faults.push({ stimulus: corpus.name, field: 'path', message: unreadable });
  }

  const lacksChannel = keysWhere((each) => playedChannels(corpus, each).length === 0);
  report(findings.faults, 'channel', lacksChannel, (names) =>
    corpus.channel === null
      ? `There are more than two channels in ${names}. Choose one of them.`
      : `There is no channel ${corpus.channel} in ${names}.`,
  );
  const isSilent = (each: Recording): boolean => max(playedChannels(corpus, each), ({ rms }) => rms) === 0;
  report(
    findings.faults,
    'path',
    keysWhere(isSilent),
    (names) => `What would be played of ${names} is silent.`,
  );
  const hasOffset = (each: Recording): boolean =>
    playedChannels(corpus, each).some(({ mean, rms }) => Math.abs(mean) > LARGEST_USUAL_OFFSET * rms);
  report(
    findings.warnings,
    'path',
    keysWhere(hasOffset),
    (names) => `There is a DC offset in ${names}. Remove it in a sound editor.`,
  );

  const doubt = referenceDoubt(corpus, [...recordings.values()]);
  if (doubt !== null) {
    findings.warnings.push({ stimulus: corpus.name, field: 'referenceDbFs', message: doubt });
  }

  const ratesHz = [...new Set([...recordings.values()].map((each) => each.sampleRateHz))];
  const describeRate = (rateHz: number): string =>
    `${rateHz} Hz (${listSome(keysWhere((each) => each.sampleRateHz === rateHz))})`;
  const otherRatesHz = ratesHz.filter((rateHz) => rateHz !== sampleRateHz);
  if (!corpus.resample) {
    report(
      findings.faults,
      'resample',
      otherRatesHz.map(describeRate),
      (rates) =>
        `The session is at ${sampleRateHz} Hz, and there are files at ${rates}. Allow the conversion (resample), or change the session’s sample rate.`,
    );
  } else if (ratesHz.length > 1) {
    report(
      findings.warnings,
      'resample',
      ratesHz.map(describeRate),
      (rates) => `The files have different sample rates, and so different bandwidths: ${rates}.`,
    );
  }
  const isTooLong = ({ frames, sampleRateHz: ownHz }: Recording): boolean =>
    corpus.resample && ownHz !== sampleRateHz && framesToMs(frames, ownHz) > LIMITS.resampledMs;
  report(
    findings.faults,
    'resample',
    keysWhere(isTooLong),
    (names) =>
      `Only files of up to ${LIMITS.resampledMs / 1000} s are converted. Save ${names} at ${sampleRateHz} Hz.`,
  );
  return findings;
}
