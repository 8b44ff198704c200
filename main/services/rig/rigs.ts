import { isAbsolute } from 'node:path';
import type { RigState, Notice, Request, Response } from '../../../shared/api/contract';
import { describeDevice } from '../../../shared/model/rigs/devices';
import { FORMAT_VERSION } from '../../../shared/model/file-kinds';
import {
  DEFAULT_CEILING_DB_SPL,
  DEFAULT_PEAK_CEILING_DB_SPL,
  doubtAbout,
  type Device,
  type Rig,
} from '../../../shared/model/rigs/rig';
import { freeName, namesOf, requireFreeName } from '../../../shared/model/session-edits';
import { Queue } from '../../../shared/util/queue';
import { messageOf, needsConfirmation, problemOf, Refusal } from '../../../shared/util/refusal';
import type { PlayOptions, Player } from '../../audio/player';
import { doubtsAboutChange, lossesOfChange } from '../../calibration/rig/calibration-doubts';
import {
  replacedParts,
  withEarlierNoted,
  withEarlierRestored,
} from '../../calibration/rig/earlier-calibrations';
import { hostApiDefaults, importedRig, parseRig, withEvent } from '../../calibration/rig/rig-changes';
import { readDocument, RIG_FORMAT } from '../../storage/documents';
import type { Settings } from '../../storage/settings';
import { RigStore } from './rig-store';

/** Another Sweepbench or an editor can change the rig's file at any time. */
const WATCH_EVERY_MS = 250;

export interface ChangeOptions {
  /** Set if the user has said yes to the question about this change. */
  confirmed?: boolean;
  /** Reasons to ask that a comparison of the two rigs cannot show. */
  doubts?: string[];
}

/** Throws the question about a change that has a doubtful number, or removes something measured. */
function requireNothingToAsk(old: Rig, rig: Rig, givenDoubts: string[]): void {
  const doubts = [...givenDoubts, ...doubtsAboutChange(old, rig)];
  const losses = lossesOfChange(old, rig);
  const cleared =
    losses.length > 0
      ? [`This clears ${losses.join(', and ')}. You can go back to that in the history.`]
      : [];
  if (doubts.length > 0) throw needsConfirmation('Is this right?', [...doubts, ...cleared], 'Yes, keep it');
  if (losses.length > 0) {
    throw needsConfirmation('This clears a calibration. Continue?', cleared, 'Change and clear');
  }
}

/** This PC's rigs, and which output is in use: a rig, the system's default card, or silence. */
export class Rigs {
  rig: Rig | null = null;
  private id: string | null = null;
  private known: RigState['rigs'] = [];
  private systemDevice: Device | undefined;
  private silentBecause: string | null = null;
  /** The version of the chosen rig's file when it was last read. */
  private version = '';
  private watch: NodeJS.Timeout | undefined;
  private readonly store: RigStore;
  private readonly steps = new Queue();

  constructor(
    home: string,
    private readonly settings: Settings,
    private readonly player: Player,
    /** `old` is the rig that was in use before. */
    private readonly onChange: (state: RigState, old: Rig | null) => void,
    private readonly notify: (notice: Notice) => void,
  ) {
    this.store = new RigStore(home);
  }

  get state(): RigState {
    return { rig: this.rig, rigId: this.rig && this.id, rigs: this.known, output: this.output };
  }

  private get output(): RigState['output'] {
    const { rig, systemDevice } = this;
    if (rig) {
      return { kind: 'rig', label: `${describeDevice(rig.device)}${rig.exclusive ? ', exclusive' : ''}` };
    }
    if (systemDevice) return { kind: 'system', label: describeDevice(systemDevice) };
    return { kind: 'silent', label: this.silentBecause ?? 'by your choice' };
  }

  /** Where a sound goes if no rig is chosen. */
  get outputWithoutRig(): PlayOptions {
    return { device: this.systemDevice };
  }

  /** Returns the chosen rig. Throws a Refusal if there is none. */
  require(): Rig {
    if (!this.rig) throw new Refusal('No rig is chosen. Choose or add one on the Rig screen.');
    return this.rig;
  }

  /** Restores the last choice, and follows its file from then on. */
  async load(): Promise<void> {
    const { rigId, silent } = this.settings.values;
    const { rigs, problems } = await this.store.list();
    this.known = rigs;
    for (const [id, problem] of problems) if (id !== rigId) this.notify({ tone: 'warning', problem });
    await this.chooseOrFallSilent(rigId, silent);
    this.watch ??= setInterval(() => void this.refresh(), WATCH_EVERY_MS).unref();
  }

  close(): void {
    clearInterval(this.watch);
  }

  /** Chooses a rig by its file name. With no id, it chooses silence or the system's default card. */
  select(id: string | null, silent: boolean): Promise<void> {
    return this.steps.add(async () => {
      await this.player.close();
      await this.choose(id, silent);
      // The next start knows only the rigs of the user's folder.
      if (id === null || !isAbsolute(id)) await this.settings.update({ rigId: id, silent });
    });
  }

  /** Uses the rig in this file until the program ends or another is chosen. Throws a Refusal if it cannot be read. */
  useFile(path: string): Promise<void> {
    return this.steps.add(async () => {
      const id = this.store.link(path);
      this.known = (await this.store.list()).rigs;
      await this.choose(id, false);
    });
  }

  /** True if no change is under way, and `rig` is what its file holds. */
  get isCurrent(): boolean {
    return this.steps.isEmpty && !this.hasFileChanged;
  }

  private get hasFileChanged(): boolean {
    return this.id !== null && this.store.versionOf(this.id) !== this.version;
  }

  /** Waits for the changes that are under way, and reads the rig again if its file has changed. It never throws. */
  refresh(): Promise<void> {
    return this.steps.add(async () => {
      if (!this.hasFileChanged) return;
      this.known = (await this.store.list()).rigs;
      await this.chooseOrFallSilent(this.id, false);
    });
  }

  async create({ name, device, sampleRateHz, exclusive }: Request<'rig.create'>): Promise<void> {
    requireFreeName(name, (await this.store.list()).rigs);
    const settings = { ...hostApiDefaults(device), ...(exclusive !== undefined && { exclusive }) };
    const fields = { name, device, sampleRateHz, ...settings, left: { channel: 1 }, right: { channel: 2 } };
    const rig = parseRig({ format: RIG_FORMAT.id, version: FORMAT_VERSION, ...fields });
    await this.add(withEvent(rig, new Date(), 'Created.'));
  }

  /**
   * Adds a rig from a file, with a number after its name if that is taken. If its ceilings are above the defaults, it
   * returns them for the user to confirm first.
   */
  async import({ path, raiseConfirmed }: Request<'rig.import'>): Promise<Response<'rig.import'>> {
    const { content: rig } = await readDocument(path, RIG_FORMAT);
    const high =
      rig.ceilingDbSpl > DEFAULT_CEILING_DB_SPL || rig.peakCeilingDbSpl > DEFAULT_PEAK_CEILING_DB_SPL;
    if (high && !raiseConfirmed) {
      return { needsConsent: `${rig.ceilingDbSpl} dB SPL, and ${rig.peakCeilingDbSpl} dB SPL peak` };
    }
    const name = freeName(rig.name, namesOf((await this.store.list()).rigs));
    await this.add(importedRig({ ...rig, name }, new Date()));
    return { needsConsent: null };
  }

  /**
   * Changes the rig as it stands on the disk, and saves it at once. `revise` must log what it does to a calibration,
   * and the one that it replaces is kept with that entry. Throws a Refusal that asks for confirmation if a new number
   * is doubtful, or something measured would be cleared.
   */
  change(
    revise: (rig: Rig) => Rig | Promise<Rig>,
    { confirmed, doubts = [] }: ChangeOptions = {},
  ): Promise<void> {
    return this.steps.add(async () => {
      this.require();
      const id = String(this.id);
      const { content: old, stamp } = await this.store.read(id);
      let rig = await revise(old);
      const others = this.known.filter((each) => each.id !== id);
      if (rig.name !== old.name) requireFreeName(rig.name, others);
      if (!confirmed) requireNothingToAsk(old, rig, doubts);
      if (replacedParts(old, rig).length > 0) {
        rig = withEarlierNoted(rig, old, await this.store.keepEarlier(old));
      }
      await this.store.write(id, rig, stamp);
      this.known = this.known.map((each) => (each.id === id ? { id, name: rig.name } : each));
      await this.choose(id, false);
    });
  }

  /** Goes back to the calibration that an entry of the history has replaced. That always needs `confirmed`. */
  restore({ file, at, confirmed }: Request<'rig.restore'>): Promise<void> {
    const restoreIn = async (old: Rig): Promise<Rig> => {
      const { earlier } = old.history.find((entry) => entry.at === at && entry.earlier?.file === file) ?? {};
      if (!earlier) throw new Refusal('The rig’s history has no such calibration.');
      const stored = await this.store.readEarlier(file);
      const { rig, description } = withEarlierRestored(old, stored, earlier, new Date());
      if (confirmed) return rig;
      const check = doubtAbout(rig) ? ' The rig then needs a daily check.' : '';
      const reasons = [`This brings back ${description}.${check}`, ...doubtsAboutChange(old, rig)];
      throw needsConfirmation('Go back to the earlier calibration?', reasons, 'Go back');
    };
    return this.change(restoreIn, { confirmed });
  }

  /** Removes the chosen rig from the list. */
  async remove(): Promise<void> {
    await this.steps.add(async () => {
      this.require();
      await this.store.remove(String(this.id));
      this.known = (await this.store.list()).rigs;
      await this.choose(null, true);
    });
    await this.select(null, true);
  }

  private async add(rig: Rig): Promise<void> {
    const id = await this.store.add(rig);
    this.known = (await this.store.list()).rigs;
    await this.select(id, false);
  }

  /** A rig that cannot be read gives silence, never another device. It is used again once its file is mended. */
  private async chooseOrFallSilent(id: string | null, silent: boolean): Promise<void> {
    const version = id === null ? '' : this.store.versionOf(id);
    try {
      await this.choose(id, silent);
    } catch (error) {
      const old = this.rig;
      this.rig = null;
      this.id = id;
      this.version = version;
      this.systemDevice = undefined;
      this.silentBecause = 'the rig cannot be read';
      this.onChange(this.state, old);
      this.notify({ tone: 'error', problem: problemOf(error) });
    }
  }

  private async choose(id: string | null, silent: boolean): Promise<void> {
    const old = this.rig;
    // The version is taken first, so that a change during the reading is noticed later.
    const version = id === null ? '' : this.store.versionOf(id);
    this.rig = id === null ? null : (await this.store.read(id)).content;
    this.id = id;
    this.version = version;
    this.systemDevice = undefined;
    this.silentBecause = null;
    if (id === null && !silent) {
      try {
        const devices = await this.player.devices();
        this.systemDevice = devices.find((device) => device.isDefault && device.outputChannels >= 2);
        this.silentBecause = 'no sound card was found';
      } catch (error) {
        this.silentBecause = messageOf(error);
      }
    }
    this.onChange(this.state, old);
  }
}
