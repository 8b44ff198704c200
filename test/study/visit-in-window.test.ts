import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch, until, writeJson } from '../support/project';
import { ANSWERS, INTAKE, shortTest, stepsOf, studySession } from '../support/studies';
import { playRequest } from '../support/workstation';
import { closedAfterEach } from '../support/workstations';

const start = closedAfterEach();
const EXPERIMENTS = [
  shortTest('x', { task: 'yes-no', instructions: 'Hören Sie.', words: { no: 'Nichts' } }),
  { name: 'y', procedure: 'playlist', stimuli: ['a'], gapMs: 5 },
];
const STUDY = {
  forms: [INTAKE],
  words: { yes: 'Ja', no: 'Nein', over: 'Danke!' },
  visits: [{ name: 'test', steps: [{ form: 'intake' }, { text: 'Pause.' }, ...stepsOf('y', 'x')] }],
};

async function begin() {
  const session = writeJson(scratch(), 's.sweepbench', studySession(STUDY, EXPERIMENTS));
  const workstation = await start({ session });
  const { call, events } = workstation;
  const { key } = await call('study.enrol', { id: 'A', simulated: true });
  await call('study.goOn', { key });
  const viewIn = async (phase: string) => {
    await until(() => events('listener').at(-1)?.phase === phase, phase);
    return events('listener').at(-1);
  };
  const goOnFrom = async (phase: string) => call('listener.press', { turn: (await viewIn(phase)).turn });
  const sendForm = async () =>
    call('listener.sendForm', { turn: (await viewIn('form')).turn, answers: ANSWERS });
  const states = async () =>
    (await call('study.list')).participants[0].steps.map(({ state }) => state).join(' ');
  return { ...workstation, session, key, viewIn, goOnFrom, sendForm, states };
}

describe('a visit in the window', () => {
  it('goes from step to step in the study’s words, and no sound starts before the listener’s press', async () => {
    const { call, events, viewIn, goOnFrom, sendForm, states } = await begin();
    await sendForm();
    const { turn } = await viewIn('break');
    for (let count = 0; count < 2; count++) await call('listener.press', { turn });
    await viewIn('ready');
    await call('listener.press', { turn });
    expect(events('listener').map(({ phase }) => phase)).not.toContain('playing');
    await goOnFrom('ready');
    await until(() => events('listener').at(-1).text === 'Hören Sie.', 'the instructions');
    await goOnFrom('ready');
    expect((await viewIn('answer')).buttons.map(({ label }) => label)).toEqual(['Ja', 'Nichts']);
    expect(events('listener').map(({ phase }) => phase)).not.toContain('over');
    await call('run.control', { action: 'abort' });
    await viewIn('over');
    expect(await states()).toBe('done done done aborted');
  });

  it('refuses an answer out of range, any other sound, and a change to its participant', async () => {
    const { call, key, viewIn, states } = await begin();
    const { turn } = await viewIn('form');
    await expect(call('listener.sendForm', { turn, answers: { ...ANSWERS, age: '7' } })).rejects.toThrow(
      'from 18 to 99',
    );
    await call('listener.press', { turn });
    const tone = { name: 't', kind: 'tone', frequencyHz: 1000, levelDb: 50 };
    await expect(call('sound.play', playRequest(tone))).rejects.toThrow('in progress');
    await expect(call('study.goOn', { key })).rejects.toThrow('in progress');
    await expect(call('study.erase', { key, confirmed: true })).rejects.toThrow('is in a visit');
    await expect(call('study.list', null, 'listener')).rejects.toThrow('cannot call');
    expect(await states()).toBe('todo todo todo todo');
  });

  it('keeps its form through a pause, takes no answer meanwhile, and goes on there after it was left', async () => {
    const { call, key, viewIn, sendForm, states } = await begin();
    const { turn } = await viewIn('form');
    await call('listener.stop');
    expect(await viewIn('paused')).toMatchObject({ turn, studyForm: { name: 'intake' } });
    await call('listener.sendForm', { turn, answers: ANSWERS });
    await call('run.control', { action: 'resume' });
    expect((await viewIn('form')).turn).toBe(turn);
    await call('run.control', { action: 'leave' });
    await until(async () => (await call('app.start')).visit === null, 'its end');
    expect(await states()).toBe('todo todo todo todo');
    await call('study.goOn', { key });
    await sendForm();
    await viewIn('break');
    expect(await states()).toBe('done todo todo todo');
  });

  it('keeps the answers while they cannot be written', async () => {
    const { call, events, session, viewIn, sendForm, states } = await begin();
    const obstacle = join(`${session}-data`, 'participants', 'participants.lock');
    mkdirSync(obstacle);
    await sendForm();
    await viewIn('paused');
    expect(events('visit').at(-1).message).toContain('kept in memory');
    rmSync(obstacle, { recursive: true });
    await call('run.control', { action: 'resume' });
    await viewIn('break');
    expect(await states()).toBe('done todo todo todo');
  });
});
