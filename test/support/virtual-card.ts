import { spawn, spawnSync, type ChildProcess, type StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratch, sleep, until } from './project';
import { deinterleave, DITHER_PEAK } from './signal';

export interface Sink {
  name: string;
  channels?: number;
  sampleRateHz?: number;
}

/** True if a piece of float32 samples has one that is not dither. */
function holdsSound(piece: Buffer) {
  for (let at = 0; at + 4 <= piece.length; at += 4) {
    if (Math.abs(piece.readFloatLE(at)) > DITHER_PEAK) return true;
  }
  return false;
}

/**
 * A private PulseAudio server whose sinks PortAudio sees as sound cards, and which records them bit
 * for bit. Sink NAME is the output NAMEcard, and what it plays is the input NAMEmic.
 */
export class VirtualCard {
  readonly folder = scratch();
  readonly env = { ALSA_CONFIG_PATH: join(this.folder, 'asound.conf') };
  private readonly address = `unix:${join(this.folder, 'pulse.sock')}`;
  /** Makes the card "Null Output" for a Windows program under Wine. */
  readonly wineEnv = { PULSE_SERVER: this.address };
  private readonly privateEnv = {
    ...process.env,
    HOME: this.folder,
    XDG_RUNTIME_DIR: this.folder,
    XDG_CONFIG_HOME: this.folder,
  };
  private children: ChildProcess[] = [];
  private recorders: { stop(): Promise<Float32Array[]> }[] = [];

  constructor(private readonly sinks: Sink[] = [{ name: 'lab' }]) {
    this.describe(sinks.map(({ name }) => name));
  }

  /** Writes which cards ALSA knows, in this order. */
  describe(names: string[], extra = '') {
    const pcm = (name: string, device: string) =>
      `pcm.${name} { type pulse server "${this.address}" device ${device} }`;
    const cards = names.flatMap((name) => [pcm(`${name}card`, name), pcm(`${name}mic`, `${name}.monitor`)]);
    // PortAudio can abort where the configuration has no hardware device at all.
    writeFileSync(
      this.env.ALSA_CONFIG_PATH,
      [...cards, extra, 'pcm.absent { type hw card 31 }\n'].join('\n'),
    );
  }

  /** Makes the first two sinks into cards that differ only in their ALSA number, as two of one model do. */
  describeAsTwins() {
    const prefix = this.sinks[0].name.slice(0, -1);
    const device = `{ @func concat strings [ "${prefix}" $CARD ] }`;
    // ALSA takes what follows the colon in "Twin (hw:1,0)" for arguments.
    const args = '@args [ CARD REST ] @args.CARD.type string @args.REST.type string';
    const opener = `pcm."Twin (hw" { ${args} type pulse server "${this.address}" device ${device} }`;
    this.describe(
      [],
      [opener, 'pcm."Twin (hw:1,0)" { type pulse }', 'pcm."Twin (hw:2,0)" { type pulse }'].join('\n'),
    );
  }

  async plugIn() {
    rmSync(join(this.folder, 'pulse.sock'), { force: true });
    const modules = [
      `module-native-protocol-unix socket=${join(this.folder, 'pulse.sock')} auth-anonymous=1`,
      ...this.sinks.map(
        ({ name, channels = 2, sampleRateHz = 48_000 }) =>
          `module-null-sink sink_name=${name} rate=${sampleRateHz} format=float32le channels=${channels} norewinds=1` +
          (channels === 4 ? ' channel_map=front-left,front-right,rear-left,rear-right' : ''),
      ),
    ];
    const flags = ['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', '--disable-shm=yes'];
    this.start('pulseaudio', [...flags, ...modules.flatMap((module) => ['-L', module])]);
    await until(
      () => this.control('list', 'short', 'sinks').includes(this.sinks.at(-1)!.name),
      'the virtual card',
    );
    return this;
  }

  async pullOut() {
    const alive = this.children.filter((child) => child.exitCode === null && child.signalCode === null);
    this.children = [];
    for (const child of alive) child.kill('SIGKILL');
    await Promise.all(alive.map((child) => once(child, 'exit')));
  }

  control(...args: string[]) {
    return spawnSync('pactl', ['-s', this.address, ...args], { env: this.privateEnv, encoding: 'utf8' })
      .stdout;
  }

  /** Calls `onData` with each piece that the sink plays. Resolves once they are flowing. */
  async tap(name: string, onData: (bytes: Buffer) => void) {
    const child = this.stream('parec', `${name}.monitor`, name, 2);
    child.stdout!.on('data', onData);
    await once(child.stdout!, 'data');
    await sleep(120);
    return () => void child.kill();
  }

  async record(name = 'lab') {
    const { channels = 2, sampleRateHz = 48_000 } = this.sinks.find((sink) => sink.name === name)!;
    const pieces: Buffer[] = [];
    const arrivals: { frames: number; atMs: number }[] = [];
    let [bytes, lastSoundMs] = [0, 0];
    const end = await this.tap(name, (piece) => {
      pieces.push(piece);
      bytes += piece.length;
      arrivals.push({ frames: bytes / (4 * channels), atMs: performance.timeOrigin + performance.now() });
      if (holdsSound(piece)) lastSoundMs = performance.now();
    });
    const recorder = {
      frames: () => Math.floor(bytes / (4 * channels)),
      /** The frame that the card played at this time, in ms since 1970. The piece that came soonest tells. */
      frameAt(timeMs: number) {
        const near = arrivals.filter(({ atMs }) => Math.abs(atMs - timeMs) < 200);
        const guesses = near.map(({ frames, atMs }) => frames + ((timeMs - atMs) * sampleRateHz) / 1000);
        return Math.round(Math.max(...guesses));
      },
      hearsSound: () => until(() => performance.now() - lastSoundMs < 30 && lastSoundMs > 0, 'sound'),
      /** Gives the channels, after waiting for what is still on its way. */
      async stop(afterMs = 200) {
        await sleep(afterMs);
        end();
        return deinterleave(Buffer.concat(pieces), channels);
      },
    };
    this.recorders.push(recorder);
    return recorder;
  }

  /** Returns the recorders that were started since the last call. */
  takeRecorders() {
    return this.recorders.splice(0);
  }

  /** A simulated headphone: what `from` plays reaches `to` through one impulse response per ear. */
  async filter(
    from: string,
    to: string,
    impulses: number[][],
    faults: { cubic?: number; noiseRms?: number } = {},
  ) {
    const source = this.stream('parec', `${from}.monitor`, from, 10);
    const sink = this.stream('pacat', to, to, 100);
    // Joined directly, so that a busy test process holds nothing up.
    this.start(
      process.execPath,
      [join(ROOT, 'test', 'support', 'headphone.js'), JSON.stringify(impulses), JSON.stringify(faults)],
      [source.stdout!, sink.stdin!, 'ignore'],
    );
    await sleep(1500);
  }

  /** Plays mono samples into both channels of a sink, as a calibrator or the mains would. Resolves at their end. */
  async feed(name: string, samples: Float32Array) {
    const player = this.stream('pacat', name, name, 100);
    const stereo = new Float32Array(2 * samples.length).map((_, i) => samples[i >> 1]);
    player.stdin!.end(Buffer.from(stereo.buffer));
    await once(player, 'exit');
  }

  private stream(program: string, device: string, sinkName: string, latencyMs: number) {
    const { channels = 2, sampleRateHz = 48_000 } = this.sinks.find((sink) => sink.name === sinkName)!;
    const format = ['--format=float32le', `--rate=${sampleRateHz}`, `--channels=${channels}`, '--no-remap'];
    return this.start(program, [
      '-s',
      this.address,
      '-d',
      device,
      ...format,
      `--latency-msec=${latencyMs}`,
      '--raw',
    ]);
  }

  private start(program: string, args: string[], stdio: StdioOptions = ['pipe', 'pipe', 'ignore']) {
    const child = spawn(program, args, { env: this.privateEnv, stdio });
    this.children.push(child);
    return child;
  }
}

/** An ALSA configuration with no card in it, so that no test can reach the machine's own. */
export function noCards() {
  const card = new VirtualCard([]);
  return card.env;
}
