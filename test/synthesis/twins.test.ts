import { describe, expect, it } from 'vitest';
import { figuresOf } from '../../main/analysis/figures';
import { edgeTones } from '../../main/analysis/taper-choices';
import { helpsLittle } from '../../renderer/stimuli/taper-effect';
import { withEdgeAsFactor, withStimulusTwin } from '../../shared/model/stimuli/twins';
import { experimentOf, pip, rehearse } from '../support/rehearsals';
import { component, largestDifference, wrapDeg } from '../support/signal';
import { parsedSession, problemIn, render, steady, synthesizerOf } from '../support/sounds';

const PAPER = { kind: 'schroeder', rateHz: 50, lowHz: 1600, highHz: 6400, curvature: -1, durationMs: 20 };
const complex = (fields: object) => steady({ ...PAPER, ...fields });
const twin = (fields: object) => complex({ edge: 'power-law', phasesOf: 'hard', ...fields });
const harmonic = (stimulus: object, n: number) => component(render(stimulus).left, 50 * n, 48_000);
const figures = (stimulus: object) => {
  const synthesizer = synthesizerOf([stimulus]);
  return figuresOf(synthesizer, synthesizer.find('it'));
};

describe('a tapered twin', () => {
  it.each(['paper', 'scripts', 'n(n-1)', 'n(n+1)'])(
    'has the phases of the hard edge, and the amplitudes of its own, under the rule %s',
    (phaseRule) => {
      const rule = { phaseRule, curvature: 0.75 };
      const [ofTwin, ofHard, ofOwn] = [twin(rule), complex({ ...rule, edge: 'hard' }), complex({})].map(
        (each) => render(each).left,
      );
      const phaseDeg = (n: number) => component(ofTwin, 50 * n, 48_000).phaseDeg;
      for (let n = 32; n <= 128; n++) {
        expect(wrapDeg(phaseDeg(n) - component(ofHard, 50 * n, 48_000).phaseDeg)).toBeCloseTo(0, 5);
      }
      // A quadratic has one second difference everywhere: 2·C·180°/N.
      for (let n = 24; n <= 160; n++) {
        expect(wrapDeg(phaseDeg(n + 1) - 2 * phaseDeg(n) + phaseDeg(n - 1))).toBeCloseTo(
          (360 * 0.75) / 97,
          3,
        );
        const [own, twins] = [ofOwn, ofTwin].map((samples) => component(samples, 50 * n, 48_000).amplitude);
        expect(twins).toBeCloseTo(own, 7);
      }
    },
  );

  it('equals the plain sum of its sines', () => {
    const sum = new Float64Array(960);
    for (let n = 1; n < 480; n++) {
      const hz = 50 * n;
      const amplitude = Math.min(1, (hz / 1600) ** 16, (6400 / hz) ** 16);
      const phaseRad = (-Math.PI * n * (n + 1)) / 97;
      for (let i = 0; i < 960; i++)
        sum[i] += amplitude * Math.sin((2 * Math.PI * hz * i) / 48_000 + phaseRad);
    }
    const { left } = render(twin({ phaseRule: 'n(n+1)', matchBandwidth: false, levelPer: 'component' }));
    expect(largestDifference(left.subarray(1, -1), sum.subarray(1, -1))).toBeLessThan(1e-6);
  });

  it('has the edge tones and crest factors that plain summation gives', () => {
    expect(figures(complex({ edge: 'hard' })).edgeToneDb).toBeCloseTo(-23.4, 1);
    expect(figures(twin({}))).toMatchObject({
      edgeToneDb: expect.closeTo(-42.5, 1),
      crestDb: expect.closeTo(5.3, 1),
    });
    expect(figures(twin({ edge: 'smooth' }))).toMatchObject({
      edgeToneDb: -120,
      crestDb: expect.closeTo(4.8, 1),
    });
  });

  it('is said not to help a complex that starts at its second harmonic', async () => {
    const low = twin({ name: 'low', rateHz: 100, lowHz: 200, highHz: 5000 });
    const [ofLow, ofPaper] = await edgeTones(parsedSession([low, twin({})]));
    expect([ofLow.ownDb, ofLow.smoothDb].map(Math.round)).toEqual([-20, -26]);
    expect([ofLow, ofPaper].map(helpsLittle)).toEqual([true, false]);
  });

  it('is refused with another trajectory', () => {
    expect(problemIn(() => render(twin({ trajectory: 'erb' })))).toMatchObject({
      field: 'phasesOf',
      message: expect.stringContaining('need the linear trajectory'),
    });
  });
});

describe('making a twin', () => {
  const masker = complex({ name: 'masker', edge: 'hard', phaseRule: 'n(n-1)', levelDb: -30 });
  const probe = pip('probe', { frequencyHz: 4000, durationMs: 20, levelUnit: 'fs', levelDb: -30 });
  const parts = [{ stimulus: 'masker' }, { stimulus: 'probe', phaseAgainst: 'masker' }];
  const STIMULI = [masker, probe, { name: 'both', kind: 'mix', parts }];

  it('copies a mix with its complex, and adds nothing the second time', () => {
    const first = withStimulusTwin(parsedSession(STIMULI), 'both');
    expect(first.session.stimuli.at(-1)).toMatchObject({
      name: 'both, tapered',
      parts: [{ stimulus: 'masker, tapered' }, { stimulus: 'probe', phaseAgainst: 'masker, tapered' }],
    });
    expect(withStimulusTwin(first.session, 'both').session).toBe(first.session);
  });

  it('raises the order until the taper fits a narrow band', () => {
    const { session } = withStimulusTwin(parsedSession([{ ...masker, lowHz: 4000, highHz: 4100 }]), 'masker');
    expect(harmonic(session.stimuli[1], 81).amplitude).toBeGreaterThan(0.01);
  });

  it('runs each condition with both edges, with the probe in phase with its component', async () => {
    const curvature = (value: number) => ({
      name: `C ${value}`,
      set: [{ stimulus: 'masker', field: 'curvature', value }],
    });
    const classic = experimentOf({
      target: 'both',
      reference: 'masker',
      repeats: 1,
      trialsPerValue: 1,
      conditions: [curvature(-1), curvature(0.5)],
    });
    const next = withEdgeAsFactor(parsedSession(STIMULI).stimuli, classic);
    expect(next.conditions.map(({ name }) => name)).toEqual([
      'C -1, hard',
      'C -1, power-law',
      'C 0.5, hard',
      'C 0.5, power-law',
    ]);
    const { trials, samplesOf, summary } = await rehearse(next, {}, STIMULI);
    expect(summary.conditions).toHaveLength(4);
    const seen = new Set<string>();
    for (const trial of trials) {
      const [first, second] = [0, 1440].map((start) => samplesOf(trial).subarray(start, start + 960));
      const [withProbe, alone] = trial.target === 1 ? [first, second] : [second, first];
      const [sum, own] = [withProbe, alone].map((samples) => component(samples, 4000, 48_000));
      expect(sum.amplitude - own.amplitude).toBeCloseTo(10 ** (-30 / 20), 3);
      const hasSkirt = component(alone, 1500, 48_000).amplitude > own.amplitude / 20;
      seen.add(`${Math.round(wrapDeg(own.phaseDeg) / 10)} ${hasSkirt}`);
    }
    // Each curvature has one phase at the probe's frequency, with a skirt and without.
    expect(seen.size).toBe(4);
    expect(new Set([...seen].map((each) => each.split(' ')[0])).size).toBe(2);
    expect(problemIn(() => withEdgeAsFactor(parsedSession(STIMULI).stimuli, next)).message).toContain(
      'already plays',
    );
  });
});
