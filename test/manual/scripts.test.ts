// Runs the manual's scripts with real Python, Octave and R, against the virtual card.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '../support/api-client';
import { repeatAfterDropout, unequalPieces } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { findProgram, findPython, hasR, hasVirtualCard } from '../support/programs';
import { cli, outcomeOf, rigOf, scratch, sessionOf, startCli, until, writeJson } from '../support/project';
import { post } from '../support/scripts';
import { bursts, levelDbFs } from '../support/signal';
import { codeBlocksOf } from './pages';

const python = findPython('json');
const COMMANDS = {
  Python: (address: string) => [python, 'threshold.py', address],
  Octave: (address: string) => ['octave', '--no-gui', '--quiet', '--eval', `threshold('${address}')`],
  R: (address: string) => ['Rscript', 'threshold.R', address],
};

describe.skipIf(!hasVirtualCard || !python || !hasR || !findProgram('octave'))(
  'the scripts of the manual',
  { timeout: 240_000 },
  () => {
    const lab = onVirtualCard();

    async function serve() {
      const folder = scratch();
      for (const { fileName, text } of codeBlocksOf('docs/scripts.md'))
        writeFileSync(join(folder, fileName), text);
      const session = writeJson(folder, 's.sweepbench', sessionOf([]));
      const server = startCli(
        ['serve', session, '--scripts', '--rig', writeJson(folder, 'rig.json', rigOf())],
        lab.card.env,
      );
      onTestFinished(() => void server.kill());
      const [windowAddress, address] = String(await once(server.stdout, 'data')).split('\n');
      const window = await connect(windowAddress);
      const listener = await connect(await window.call('host.openListener'));
      const runs = join(`${session}-data`, 'runs');
      const trialsSoFar = () =>
        readFileSync(
          join(
            runs,
            readdirSync(runs)
              .filter((name) => name.endsWith('.jsonl'))
              .sort()
              .at(-1),
          ),
          'utf8',
        )
          .split('\n')
          .filter((line) => line.includes('"script-trial"'))
          .map((line) => JSON.parse(line));
      let lastTurn = 0;
      const start = ([command, ...args]: string[]) => {
        lastTurn = 0;
        return spawn(command, args, { cwd: folder, env: { ...process.env, no_proxy: '127.0.0.1' } });
      };
      async function nextQuestion() {
        let view;
        await until(
          () => (view = listener.events('listener').at(-1))?.phase === 'answer' && view.turn > lastTurn,
          'a question',
        );
        lastTurn = view.turn;
        return (response: number) => listener.call('listener.press', { turn: view.turn, response });
      }
      /** Presses Start, and is then right or wrong as the digits say. */
      async function answer(digits: string) {
        await (
          await nextQuestion()
        )(1);
        for (const digit of digits) {
          const press = await nextQuestion();
          const target = trialsSoFar().at(-1).intervals.findIndex(Boolean) + 1;
          await press(digit === '1' ? target : 3 - target);
        }
      }
      const results = async () => JSON.parse((await cli(['results', session, '--json'])).stdout).runs.at(-1);
      return { session, address, windowAddress, start, nextQuestion, answer, results };
    }

    it.each(Object.entries(COMMANDS))(
      '%s runs its own rule, and the card plays those levels',
      async (_, commandOf) => {
        const { address, start, answer, results } = await serve();
        await repeatAfterDropout(lab.card, unequalPieces, async () => {
          const recorder = await lab.card.record();
          const outcome = outcomeOf(start(commandOf(address)));
          await Promise.race([answer('111101111111'), outcome]);
          // Right answers take off 6 dB, and 2 dB after two reversals. The wrong one adds 18 / 2 dB.
          expect(await outcome).toMatchObject({
            code: 0,
            stdout: 'Threshold: 21.0 dB SPL\n',
            stderr: expect.not.stringMatching(/error(?!: ignoring)/i),
          });
          const [left] = await recorder.stop(300);
          const levelsDbSpl = bursts(left).map(
            ({ start: from }) => levelDbFs(left.subarray(from + 2400, from + 7200)) + 100,
          );
          expect(levelsDbSpl).toEqual(
            [50, 44, 38, 32, 26, 35, 33, 31, 29, 27, 25, 23].map((levelDb) => expect.closeTo(levelDb, 1)),
          );
          const { status, trials } = await results();
          expect([
            status,
            trials
              .slice(1)
              .map(({ values }) => Number(values.right))
              .join(''),
          ]).toEqual(['finished', '111101111111']);
        });
      },
    );

    it.each(Object.entries(COMMANDS))(
      '%s is refused above the ceiling, and shows why',
      async (_, commandOf) => {
        const { address, start, answer } = await serve();
        const recorder = await lab.card.record();
        const outcome = outcomeOf(start(commandOf(address)));
        await answer('000');
        expect(await outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(/104 dB SPL|clip/) });
        const [left] = await recorder.stop(300);
        expect(left.reduce((most, sample) => Math.max(most, sample))).toBeCloseTo(10 ** (-14 / 20), 3);
      },
    );

    it('leaves all its trials when it is killed, and they verify', async () => {
      const { session, address, windowAddress, start, answer, nextQuestion, results } = await serve();
      const script = start(COMMANDS.Python(address));
      await answer('110');
      await nextQuestion();
      script.kill('SIGKILL');
      await until(async () => /has died/.test((await post(address, 'log')).error), 'the end of the run');
      const { status, trials, unscoredTrials } = await results();
      expect([status, trials.length + unscoredTrials.length]).toEqual(['interrupted', 5]);
      expect(await cli(['results', session, '--verify'])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('5 rebuilt, all match'),
      });

      // Neither token opens the other's routes.
      const [ofWindow, ofScripts] = [windowAddress, address].map((each) => each.split('?'));
      expect((await fetch(`${ofWindow[0]}?${ofScripts[1]}`)).status).toBe(403);
      await expect(connect(`${ofWindow[0]}?${ofScripts[1]}`)).rejects.toThrow('403');
      expect((await post(`${ofScripts[0]}?${ofWindow[1]}`, 'stop')).status).toBe(403);
    });

    it('go or no-go rewards each hit and nothing else (Lauer et al. 2006)', async () => {
      const { address, start, nextQuestion, results } = await serve();
      const outcome = outcomeOf(start([python, 'go-no-go.py', address, '4']));
      // The bird responds in all trials but the second.
      for (const responds of [true, false, true, true]) {
        const press = await nextQuestion();
        if (responds) await press(1);
      }
      const { code, stdout } = await outcome;
      const { trials, unscoredTrials } = await results();
      const asked = [...trials, ...unscoredTrials]
        .filter(({ question }) => question)
        .sort((a, b) => a.index - b.index);
      expect(asked.map(({ response }) => response)).toEqual([1, null, 1, 1]);
      const areChanged = asked.map(({ intervals }) => intervals[0].stimulus === 'rising');
      const areHits = areChanged.map((isChanged, i) => isChanged && i !== 1);
      expect(areChanged.filter(Boolean)).toHaveLength(3);
      expect(asked.map(({ values }) => values.rewarded)).toEqual(areHits);
      expect([code, stdout]).toEqual([0, 'Food\n'.repeat(areHits.filter(Boolean).length)]);
    });
  },
);
