import assert from 'node:assert/strict';
import { post } from '../../support/scripts';
import { ConnectionLost } from '../connection';
import { DISK_ERROR } from '../fault';
import type { Lab } from '../lab';
import { Listener } from '../listener';
import { resumeAfterPause } from '../run-steps';
import { saveScenario } from '../save-steps';
import { SCRIPT_ANSWERS, scriptSteps, type ExpectedRecord } from '../script';
import { openRuns, type StoredRun } from '../stored-runs';
import { writeStudyWithSpeech } from '../study';

/** The fields of a reply that the run's file must have too, by the type of the record. */
const REPLY_FIELDS: Record<string, string[]> = {
  'script-trial': ['index', 'onsetAt', 'items'],
  'script-answer': ['index', 'response', 'responseMs'],
  'script-values': ['index'],
};

/** A script and the two people at its run. What it expects comes from its requests and their replies alone. */
class ScriptedRun {
  id: string | undefined;
  /** The records of the requests that have had their reply. */
  readonly confirmed: ExpectedRecord[] = [];
  /** The records of the request that has had none, or a refusal. */
  unconfirmed: ExpectedRecord[] = [];
  wasLeft = false;
  private address = '';

  constructor(
    private readonly lab: Lab,
    private readonly leavesAtPause = false,
  ) {}

  /** Resolves when the run has ended or been left. Throws ConnectionLost if the host dies first. */
  async perform() {
    const { lab } = this;
    await lab.call('scripts.allow', { isOn: true });
    this.address = (await lab.call('app.start')).scriptAddress!;
    lab.listener.forgetViews();
    const started = await this.send('start', { name: 'script', participant: 'P', rehearsal: true });
    this.id = started!.run as string;
    const attending = new Listener(lab, SCRIPT_ANSWERS).attend(() => this.reactToPause());
    const sending = this.sendSteps();
    // A reply that the host sent before it died must still be counted.
    await Promise.all([sending, attending.catch(ignoreLostConnection)]);
  }

  private async sendSteps() {
    for (const { route, body, records, before } of scriptSteps(this.lab.folder)) {
      before?.();
      this.unconfirmed = records;
      const reply = await this.send(route, { ...body, run: this.id });
      if (!reply) return;
      this.confirmed.push(...records.map((record) => withReply(record, reply)));
      this.unconfirmed = [];
    }
  }

  /** Returns null if the run was left. A request that the disk has refused is sent again once that is mended. */
  private async send(route: string, body: object) {
    const reply = await this.post(route, body);
    if (reply.status === 200) return reply;
    if (this.wasLeft) return null;
    assert.match(String(reply.error), DISK_ERROR);
    await this.lab.mend();
    const second = await this.post(route, body);
    assert.equal(second.status, 200, `"${route}" is refused on a mended disk: ${second.error}`);
    return second;
  }

  private post(route: string, body: object) {
    return post(this.address, route, body).catch((error: Error) => {
      throw new ConnectionLost(`"${route}" got no reply: ${error.message}`);
    });
  }

  private async reactToPause() {
    if (!this.leavesAtPause) return void (await resumeAfterPause(this.lab, DISK_ERROR));
    if (this.wasLeft) return;
    const { live } = await this.lab.call('app.start');
    assert.match(String(live?.message), DISK_ERROR);
    this.wasLeft = true;
    await this.lab.call('run.control', { action: 'leave' });
  }
}

function ignoreLostConnection(error: unknown) {
  if (!(error instanceof ConnectionLost)) throw error;
}

function withReply(record: ExpectedRecord, reply: Record<string, unknown>) {
  const fields = (REPLY_FIELDS[record.type] ?? []).filter((field) => field in reply);
  const told = { ...record, ...Object.fromEntries(fields.map((field) => [field, reply[field]])) };
  assert.deepEqual({ ...told, ...record }, told, 'A reply differs from what was asked and pressed.');
  return told;
}

/** Fails unless the run holds all that the script was told, and after it at most the request that was waiting. */
function requireNoLoss(run: StoredRun | undefined, { confirmed, unconfirmed }: ScriptedRun) {
  assert.ok(run, 'The script was given a run that is missing.');
  const records = run.records.filter(({ type }) => type !== 'definition');
  const counts = `The script was told of ${confirmed.length} records, and ${records.length} are stored.`;
  const sent = [...confirmed, ...unconfirmed];
  assert.ok(records.length >= confirmed.length && records.length <= sent.length, counts);
  for (const [i, record] of records.entries()) {
    const isTrial = record.type === 'script-trial';
    const played = isTrial && { played: record.intervals.map((each) => each?.stimulus ?? null) };
    const stored = { ...record, ...played };
    assert.deepEqual(stored, { ...stored, ...sent[i] });
  }
  const hasEnded = records.at(-1)?.type === 'end';
  assert.equal(run.result.status, hasEnded ? 'finished' : 'interrupted');
  assert.equal(run.result.trialCount, run.trials.length);
}

/** A script's rehearsal through its HTTP interface. If that is cut short, the script runs again in the same session. */
export const scriptRun = saveScenario(async (lab, fault, draw) => {
  const path = writeStudyWithSpeech(lab.folder, 'study');
  await lab.call('document.open', { path });
  const first = new ScriptedRun(lab, draw?.leavesAtPause);
  const observation = await lab.observe({ fault }, () => first.perform());

  const wasKilled = await lab.restartIfKilled();
  await lab.call('document.open', { path });
  const scripts = [first];
  if (wasKilled || first.wasLeft) {
    scripts.push(new ScriptedRun(lab));
    await scripts[1].perform();
  }

  const runs = await openRuns(lab);
  for (const script of scripts.filter(({ id }) => id)) {
    requireNoLoss(
      runs.find(({ id }) => id === script.id),
      script,
    );
  }
  // A `start` that got no reply, or a refusal, can leave an empty run.
  const others = runs.filter(({ id }) => scripts.every((script) => script.id !== id));
  assert.deepEqual(
    others.flatMap(({ records }) => records),
    [],
    'A run that no script was given has records.',
  );
  await lab.call('scripts.allow', { isOn: false });
  return observation;
});
