import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { installPaths } from '../../main/hosts/install-paths';
import { Workstation } from '../../main/services/workstation';
import type { EventData, EventName, Method, Response } from '../../shared/api/contract';
import type { Role } from '../../shared/api/wire';
import { Refusal } from '../../shared/util/refusal';
import { ROOT, scratch, writeJson } from './project';
import { noCards } from './virtual-card';

const unused = () => {
  throw new Error('No host is here.');
};

/** A workstation in this process, with its real audio process and worker, driven through the API. */
export async function startWorkstation({
  rig,
  env,
  session,
  home = scratch(),
}: { rig?: object; env?: object; session?: string; home?: string } = {}) {
  Object.assign(process.env, env ?? noCards());
  if (rig) {
    mkdirSync(join(home, 'rigs'), { recursive: true });
    writeJson(join(home, 'rigs'), 'Booth.json', rig);
  }
  if (rig || !env) writeJson(home, 'settings.json', { rigId: rig ? 'Booth.json' : null, silent: !rig });
  const workstation = new Workstation(
    { ...installPaths(ROOT), home },
    { kind: 'browser', chooseFile: unused, ask: unused, openListener: unused, quit: () => undefined },
  );
  const heard: { role: Role; event: string; data: unknown; atMs: number }[] = [];
  const [closeWindow, closeListener] = (['experimenter', 'listener'] as const).map((role) =>
    workstation.attach(role, (event) =>
      heard.push({ role, ...event, atMs: performance.timeOrigin + performance.now() }),
    ),
  );
  await workstation.open(session);

  async function call<M extends Method>(
    method: M,
    request: unknown = null,
    role: Role = method.startsWith('listener.') ? 'listener' : 'experimenter',
  ) {
    const { response, problem } = await workstation.call(role, { id: 0, method, request });
    if (problem) throw new Refusal(problem.message, problem);
    return response as Response<M>;
  }
  const events = <E extends EventName>(name: E) =>
    heard.filter(({ event }) => event === name).map(({ data }) => data as EventData<E>);
  const startup = await call('app.start');
  return {
    call,
    events,
    heard,
    startup,
    home,
    closeWindow,
    closeListener,
    services: workstation.services,
    close: () => workstation.close(),
  };
}

export type TestWorkstation = Awaited<ReturnType<typeof startWorkstation>>;

export const playRequest = (stimulus: object, looped = false, sampleRateHz = 48_000) => ({
  design: { sampleRateHz, stimuli: [stimulus] },
  name: (stimulus as { name: string }).name,
  looped,
});
