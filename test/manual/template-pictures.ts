// `npm run pictures`: draws the New dialog's picture of each template, which is a spectrogram of one trial.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { max, range } from 'd3-array';
import { encode } from 'fast-png';
import { it } from 'vitest';
import type { Presentation } from '../../main/calibration/presentation';
import { binPower, realForward } from '../../main/dsp/fft';
import { read, type Signal } from '../../main/dsp/signal';
import { exampleSound } from '../../main/services/playback/example-trial';
import { valuesForDesign } from '../../main/services/study/values-for-design';
import { SessionFolder } from '../../main/storage/session-folder';
import { conditionsOf } from '../../shared/model/experiments/experiment';
import { designOf, sessionSchema } from '../../shared/model/session';
import { readJson, scratch, template } from '../support/project';
import { parsedRig } from '../support/sounds';
import { fullRig, openSoundFile, pictureNameOf, PICTURES, TEMPLATE_IDS } from '../support/templates';

const [WIDTH_PX, HEIGHT_PX] = [240, 72];
const [LOW_HZ, HIGH_HZ] = [150, 12_000];
const RANGE_DB = 50;
const LONGEST_S = 4;
const FFT_SIZE = 4096;

/** Returns the power in each pixel, row by row from the top. The rows are spaced evenly in log frequency. */
function powersOf(signal: Signal, { frames, sampleRateHz }: Presentation): Float64Array {
  const shownFrames = Math.min(frames, LONGEST_S * sampleRateHz);
  const windowFrames = Math.round(sampleRateHz * (shownFrames < sampleRateHz ? 0.008 : 0.025));
  const binAt = (row: number) =>
    Math.round((HIGH_HZ * (LOW_HZ / HIGH_HZ) ** (row / HEIGHT_PX) * FFT_SIZE) / sampleRateHz);
  const powers = new Float64Array(WIDTH_PX * HEIGHT_PX);
  for (const column of range(WIDTH_PX)) {
    // The sound keeps a margin at both sides.
    const centreFrame = shownFrames * (1.08 * (column / WIDTH_PX) - 0.04);
    const samples = read(signal, Math.round(centreFrame - windowFrames / 2), windowFrames);
    const padded = new Float64Array(FFT_SIZE);
    padded.set(samples.map((sample, i) => sample * Math.sin((Math.PI * i) / windowFrames) ** 4));
    const bins = realForward(padded);
    for (const row of range(HEIGHT_PX)) {
      powers[row * WIDTH_PX + column] = max(range(binAt(row + 1), binAt(row) + 1), (k) => binPower(bins, k))!;
    }
  }
  return powers;
}

/** The left ear is blue and the right ear orange. Both together are white. */
function pixelsOf(sound: Presentation): number[] {
  const [left, right] = [sound.design.left, sound.design.right].map((signal) => powersOf(signal, sound));
  const strongest = Math.max(max(left)!, max(right)!);
  // Few shades keep the files small.
  const shadeOf = (power: number) =>
    Math.round(12 * Math.max(0, 1 + (10 * Math.log10(power / strongest)) / RANGE_DB)) / 12;
  return range(left.length).flatMap((i) => {
    const [blue, orange] = [shadeOf(left[i]), shadeOf(right[i])];
    return [22 + 233 * orange, 28 + 130 * blue + 97 * orange, 44 + 211 * blue];
  });
}

async function trialOf(id: string): Promise<Presentation> {
  const session = sessionSchema.parse(readJson(template(id)));
  const [experiment] = session.experiments;
  const { values } = await valuesForDesign({ session, folder: new SessionFolder(scratch(), '') }, experiment);
  const context = { ...designOf(session), ...values, rig: parsedRig(fullRig(110)), openSoundFile };
  const middleCondition = Math.floor(conditionsOf(experiment).length / 2);
  return exampleSound(context, experiment, middleCondition, null, 1);
}

it('draws the pictures of the templates', async () => {
  mkdirSync(PICTURES, { recursive: true });
  for (const name of readdirSync(PICTURES)) rmSync(join(PICTURES, name));
  for (const id of TEMPLATE_IDS) {
    const data = Uint8Array.from(pixelsOf(await trialOf(id)));
    const png = encode({ width: WIDTH_PX, height: HEIGHT_PX, channels: 3, data }, { zlib: { level: 9 } });
    writeFileSync(join(PICTURES, pictureNameOf(id)), png);
  }
});
