import assert from 'node:assert/strict';
import { aim, DISK_ERROR, type Operation } from '../fault';
import { openStudy, undisturbedRun } from '../run-steps';
import type { Scenario } from '../scenario';
import { openOnlyRun, requireSameRun } from '../stored-runs';

/** The command shows no single trial, so one counts as answered once the injector has seen it flushed. */
function countFlushedTrials(operations: Operation[]) {
  let writtenCount = 0;
  let flushedCount = 0;
  for (const { name, trialCount = 0 } of operations) {
    writtenCount += trialCount;
    if (name === 'flush') flushedCount = writtenCount;
  }
  return flushedCount;
}

/** `sweepbench run` with the simulated listener, and then `sweepbench run --resume`. */
export const commandLineRun: Scenario = async (lab, draw) => {
  const { fault, experimentName, runSeed } = draw;
  await lab.reset();
  const { expected, operations } = await undisturbedRun(lab, draw, 'simulated');
  const { path } = await openStudy(lab, 'disturbed', experimentName);
  const setup = ['--experiment', experimentName, '--participant', 'P', '--seed', String(runSeed)];
  const startArgs = ['run', path, '--silent', ...setup];

  const command = lab.startCommand(startArgs, { fault: aim(fault, operations) });
  const { code, stdout, stderr } = await command.outcome;
  const { struckAt, operations: performed } = command.observation;
  const wasKilled = struckAt !== null && command.child.signalCode === 'SIGKILL';
  const wasRefused = struckAt !== null && code === 1 && DISK_ERROR.test(stderr);
  assert.ok(code === 0 || wasKilled || wasRefused, `The command ended with code ${code}. ${stderr}`);

  const stored = await openOnlyRun(lab, path);
  const hasReported = stdout !== '';
  if (hasReported) {
    requireSameRun(stored, expected);
    // An outside kill after the result was printed has not struck the run.
    return fault.kind === 'outside kill' ? null : struckAt;
  }
  const flushedCount = countFlushedTrials(performed);
  const storedCount = stored?.trials.length ?? 0;
  assert.ok(
    storedCount >= flushedCount,
    `${flushedCount} trials were flushed, but ${storedCount} are stored.`,
  );

  if (!stored || stored.result.status === 'interrupted') {
    const resumed = await lab.startCommand(stored ? ['run', path, '--resume', stored.id] : startArgs).outcome;
    assert.equal(resumed.code, 0, `The run does not resume. ${resumed.stderr}`);
  }
  requireSameRun(await openOnlyRun(lab, path), expected);
  return struckAt;
};
