import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { templateSchema } from '../../shared/api/templates';
import { designOf, sessionSchema } from '../../shared/model/session';
import { thresholdCall, thresholdsNamedIn } from '../../shared/model/experiments/threshold-names';
import { readJson, rigOf, ROOT, template } from '../support/project';
import { parsedRig } from '../support/sounds';
import { fullRig, openSoundFile } from '../support/templates';

const INDEX = templateSchema.array().parse(readJson(join(ROOT, 'assets', 'templates', 'index.json')));
const THRESHOLDS = [
  {
    experiment: 'Threshold in quiet',
    condition: null,
    value: 10,
    unit: 'dB SPL',
    doubt: null,
    run: 'earlier',
  },
  // The largest gains are those of a listener who heard nothing.
  ...[250, 500, 1000, 2000, 4000, 6000].map((hz) => ({
    experiment: 'Audiogram',
    condition: `${hz} Hz`,
    fallback: 65,
    value: 65,
    unit: 'dB HL',
    doubt: null,
    run: 'earlier',
  })),
  ...[500, 1000, 2000].map((hz) => ({
    experiment: 'Audiogram',
    condition: `${hz} Hz`,
    fallback: 60,
    value: 60,
    unit: 'dB SPL',
    doubt: null,
    run: 'earlier',
  })),
];

describe.each(INDEX)('the template $id', ({ id }) => {
  // The lower full scale clips first. The ceilings do not depend on it.
  it.each([
    [44_100, 100],
    [48_000, 110],
  ])(
    'passes its check at %d Hz and a full scale of %d dB',
    { tags: 'long' },
    async (sampleRateHz, fullScaleDbSpl) => {
      const session = sessionSchema.parse({ ...readJson(template(id)), sampleRateHz });
      const rig = parsedRig(fullRig(fullScaleDbSpl));
      const context = { ...designOf(session), rig, openSoundFile };
      for (const experiment of session.experiments) {
        const named = thresholdsNamedIn(experiment).map(thresholdCall);
        const thresholds = THRESHOLDS.filter((each) => named.includes(thresholdCall(each)));
        const { problems, warnings } = await checkRun({ ...context, thresholds }, experiment);
        expect({ problems, warnings }).toEqual({ problems: [], warnings: [] });
      }
    },
  );
});

it('the rectangular envelope of a template fits a rig that is measured from 20 to 16,000 Hz', async () => {
  const session = sessionSchema.parse(readJson(template('envelope-following')));
  const right = {
    channel: 2,
    fullScaleDbSpl: 100,
    response: [20, 16_000].map((frequencyHz) => ({ frequencyHz, gainDb: 0 })),
  };
  const context = { ...designOf(session), rig: parsedRig({ ...fullRig(100), right }), openSoundFile };
  expect(await checkRun(context, session.experiments[0])).toMatchObject({ problems: [], warnings: [] });
});

describe('a template on a rig that lacks what it needs', () => {
  it.each([
    ['audiogram', 'needs a rig with a table of reference thresholds'],
    ['oddball', 'has no trigger channel'],
  ])('%s names the cause once, and warns of nothing else', async (id, cause) => {
    const session = sessionSchema.parse(readJson(template(id)));
    const context = { ...designOf(session), rig: parsedRig(rigOf()), openSoundFile };
    const { problems, warnings } = await checkRun(context, session.experiments[0]);
    expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining(cause)]);
    expect(warnings).toEqual([]);
  });
});

it.each([
  ['its mix', (stimuli) => (stimuli.at(-1).parts[0].levelDb = 55), 'triplet in noise'],
  ['its filter', (stimuli) => (stimuli.at(-2).levelDb = 55), 'speech-shaped noise'],
])('digits in noise warns if %s gives the noise another level', async (_, change, culprit) => {
  const document = readJson(template('digits-in-noise'));
  change(document.stimuli);
  const session = sessionSchema.parse(document);
  const { warnings } = await checkRun(
    { ...designOf(session), rig: null, openSoundFile },
    session.experiments[0],
  );
  expect(warnings).toEqual([expect.stringContaining(`Level of "noise" has no effect: "${culprit}"`)]);
});
