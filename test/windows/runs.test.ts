import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { onVirtualCard } from '../support/on-card';
import { onWindows } from '../support/on-windows';
import { hasWine } from '../support/programs';
import { FIXTURES, readJson, sessionOf, sleep, tone, until, WORKED, writeJson } from '../support/project';
import { db, largest, median, soundNear } from '../support/signal';
import { awkwardFolder, playArguments, windowsRig } from '../support/windows-pc';
import { windowsPath } from '../support/wine';

describe.skipIf(!hasWine)('runs from the tarball, under Windows’ Node', () => {
  const lab = onVirtualCard();
  const windows = onWindows();
  const start = (args: string[]) => windows.pc.sweepbench(args, lab.card.wineEnv);

  /** Writes a study, and returns how to run it and how to read its journal. */
  function study(stimuli: object[], experiment: { name: string }, hostApi = 'Windows WASAPI') {
    const folder = awkwardFolder();
    const session = writeJson(
      folder,
      'μελέτη 1.sweepbench',
      sessionOf(stimuli, { experiments: [experiment] }),
    );
    const rig = writeJson(folder, 'rig.json', windowsRig(hostApi));
    const runs = join(`${session}-data`, 'runs');
    const journal = () => existsSync(runs) && readdirSync(runs).find((name) => name.endsWith('.jsonl'));
    const lines = () =>
      journal() ? readFileSync(join(runs, journal()), 'utf8').split('\n').slice(0, -1) : [];
    const common = ['run', windowsPath(session), '--rig', windowsPath(rig), '--json'];
    return {
      session,
      journalPath: () => join(runs, journal()),
      run: (answers: string) =>
        start([...common, '--experiment', experiment.name, '--participant', 'Δ1', '--answers', answers]),
      resume: (answers: string) =>
        start([...common, '--resume', JSON.parse(lines()[0]).id, '--answers', answers]),
      trials: () =>
        lines()
          .map((line) => JSON.parse(line))
          .filter(({ type }) => type === 'trial'),
    };
  }

  const pip = (rest: object = {}) => tone({ durationMs: 60, rampMs: 0, phaseDeg: 90, ...rest });
  const steady = {
    name: 'x',
    procedure: 'constant',
    target: 'tone',
    reference: 'tone',
    gapMs: 150,
    pauseMs: 150,
    feedback: false,
  };

  it('runs a staircase through a kill and a resume, and the recording has its levels', async () => {
    const { run, resume, trials, session, journalPath } = study(WORKED.stimuli, {
      ...WORKED.experiment,
      pauseMs: 500,
    });
    const answered = () => trials().filter(({ answer }) => answer !== null).length;
    const recorder = await lab.card.record();
    const first = run(WORKED.answers);
    await until(() => answered() >= 2, 'two trials');
    expect((await resume('1').outcome).stderr).toMatch(/in use by another Sweepbench/);
    first.child.kill('SIGKILL');
    await first.outcome;
    await until(() => windows.pc.processIds('audio-process.js').length === 0, 'the audio process to end');

    // Windows soon gives a dead process's id to another. Here that is one of Wine's own.
    const lockPath = `${journalPath()}.lock`;
    const tasks = await windows.pc.start('wmic', ['process', 'get', 'ProcessId']).outcome;
    const livePid = Math.min(
      ...tasks.stdout
        .replaceAll('\0', '')
        .match(/\d+/g)
        .map(Number)
        .filter((pid) => pid > 32),
    );
    writeFileSync(lockPath, JSON.stringify({ ...readJson(lockPath), pid: livePid }));

    const { code, stdout } = await resume(WORKED.answers.slice(answered())).outcome;
    const result = JSON.parse(stdout);
    expect([code, result.status, result.threshold, result.participant]).toEqual([0, 'finished', 59, 'Δ1']);
    const [left] = await recorder.stop();
    const heardDbSpl = result.trials.map(({ onsetAt, endAt }) => {
      const [from, to] = [onsetAt, endAt].map((at) => recorder.frameAt(Date.parse(at)));
      return Math.round(10 * (db(largest(left.subarray(from - 2400, to + 2400))) + 110)) / 10;
    });
    expect(heardDbSpl).toEqual(WORKED.values);
    const verified = await start(['results', windowsPath(session), '--verify']).outcome;
    expect([verified.code, verified.stdout]).toEqual([0, expect.stringMatching(/all match/)]);
  });

  it('logs a trial that a stall hit on WASAPI, leaves it unscored, and repeats it', async () => {
    const { run, trials } = study([pip({ durationMs: 400 })], { ...steady, trialsPerValue: 1 });
    const recorder = await lab.card.record();
    const running = run('1');
    await recorder.hearsSound();
    await sleep(100);
    const [pid] = windows.pc.processIds('audio-process.js');
    process.kill(pid, 'SIGSTOP');
    await sleep(45);
    process.kill(pid, 'SIGCONT');
    expect((await running.outcome).stderr).toMatch(/Underflows: \d\. Those trials were repeated/);
    expect(trials()[0]).toMatchObject({ index: 0, underflow: true, correct: null });
    expect(trials().at(-1)).toMatchObject({ index: 0, underflow: false, correct: true });
  });

  // Wine's DirectSound queues 70 ms more than it tells PortAudio.
  it.each([
    ['Windows WASAPI', 25],
    ['MME', 25],
    ['Windows DirectSound', 90],
  ])('logs the onsets on %s within %i ms of the recording', async (hostApi, limitMs) => {
    const { run } = study([pip()], { ...steady, trialsPerValue: 7 }, hostApi);
    const recorder = await lab.card.record();
    const { trials } = JSON.parse((await run('1111111').outcome).stdout);
    const [left] = await recorder.stop();
    const errorsMs = trials.map(({ onsetAt }) => {
      const loggedFrame = recorder.frameAt(Date.parse(onsetAt));
      return (loggedFrame - soundNear(left, loggedFrame).start) / 48;
    });
    expect(errorsMs).toHaveLength(7);
    expect(Math.abs(median(errorsMs))).toBeLessThan(limitMs);
  });

  it('warns before a run whose track can go near the noise floor, and only then', async () => {
    const warning = async (hostApi: string, min: number) => {
      const staircase = { ...WORKED.experiment.staircase, min };
      return (await study(WORKED.stimuli, { ...WORKED.experiment, staircase }, hostApi).run('').outcome)
        .stderr;
    };
    expect(await warning('MME', 20)).toMatch(/down to 20 dB SPL.*16-bit.*noise floor at 16.7 dB SPL.*WASAPI/);
    expect(await warning('MME', 30)).not.toMatch(/noise floor/);
    expect(await warning('Windows WASAPI', 0)).not.toMatch(/noise floor/);
  });

  it('verifies the frozen runs of format version 1', async () => {
    const folder = awkwardFolder();
    cpSync(join(FIXTURES, 'v1'), folder, { recursive: true });
    const { code, stdout } = await start([
      'results',
      windowsPath(join(folder, 'study.sweepbench')),
      '--verify',
    ]).outcome;
    expect([code, stdout.match(/all match/g)]).toEqual([0, ['all match', 'all match', 'all match']]);
  });

  it('plays a version 1 rig in shared mode, at any volume, and leaves its file as it is', async () => {
    const args = playArguments([tone()], windowsRig('Windows WASAPI'));
    const rigText = () => readFileSync(args[3].slice(2).replaceAll('\\', '/'), 'utf8');
    const before = rigText();
    const recorder = await lab.card.record();
    await start(args).outcome;
    expect([largest((await recorder.stop())[0]), rigText()]).toEqual([expect.closeTo(0.01, 5), before]);
  });
});
