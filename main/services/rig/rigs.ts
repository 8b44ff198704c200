import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { RigState, Notice, Request, Response } from '../../../shared/api/contract';
import { describeDevice } from '../../../shared/model/devices';
import { FORMAT_VERSION } from '../../../shared/model/file-kinds';
import {
  DEFAULT_CEILING_DB_SPL,
  DEFAULT_PEAK_CEILING_DB_SPL,
  type Device,
  type Rig,
} from '../../../shared/model/rig';
import { safeFileName } from '../../../shared/util/file-names';
import { Queue } from '../../../shared/util/queue';
import { messageOf, problemOf, Refusal } from '../../../shared/util/refusal';
import type { PlayOptions, Player } from '../../audio/player';
import { hostApiDefaults, parseRig, withEvent } from '../../calibration/rig-changes';
import { makeFolder, listFolder } from '../../disk/disk';
import { readDocument, RIG_FORMAT, writeDocument } from '../../storage/documents';
import type { Settings } from '../../storage/settings';

/** This PC's rigs, and which output is in use: a rig, the system's default card, or silence. */
export class Rigs {
  rig: Rig | null = null;
  private id: string | null = null;
  private known: RigState['rigs'] = [];
  private systemDevice: Device | undefined;
  private silentBecause: string | null = null;
  private readonly folder: string;
  private readonly steps = new Queue();

  constructor(
    home: string,
    private readonly settings: Settings,
    private readonly player: Player,
    private readonly onChange: (state: RigState) => void,
    private readonly notify: (notice: Notice) => void,
  ) {
    this.folder = join(home, 'rigs');
  }

  get state(): RigState {
    return { rig: this.rig, rigId: this.id, rigs: this.known, output: this.output };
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

  /** Restores the last choice. A rig that cannot be read gives silence, never another device. */
  async load(): Promise<void> {
    await this.rescan(true);
    const { rigId, silent } = this.settings.values;
    await this.choose(rigId, silent).catch((error: unknown) => {
      this.silentBecause = 'the rig cannot be read';
      this.notify({ tone: 'error', problem: problemOf(error) });
    });
  }

  /** Chooses a rig by its file name. With no id, it chooses silence or the system's default card. */
  select(id: string | null, silent: boolean): Promise<void> {
    return this.steps.add(async () => {
      await this.player.close();
      await this.choose(id, silent);
      await this.settings.update({ rigId: id, silent });
    });
  }

  /** Reads the rig again, in case another window or an editor has changed it. */
  reload(): Promise<void> {
    return this.steps.add(() => (this.id === null ? Promise.resolve() : this.choose(this.id, false)));
  }

  create({ name, device, sampleRateHz, exclusive }: Request<'rig.create'>): Promise<void> {
    const settings = { ...hostApiDefaults(device), ...(exclusive !== undefined && { exclusive }) };
    const fields = { name, device, sampleRateHz, ...settings, left: { channel: 1 }, right: { channel: 2 } };
    const rig = parseRig({ format: RIG_FORMAT.id, version: FORMAT_VERSION, ...fields });
    return this.add(withEvent(rig, new Date(), 'Created.'));
  }

  /** Adds a rig from a file. If its ceilings are above the defaults, it returns them for the user to confirm first. */
  async import({ path, raiseConfirmed }: Request<'rig.import'>): Promise<Response<'rig.import'>> {
    const { content: rig } = await readDocument(path, RIG_FORMAT);
    const high =
      rig.ceilingDbSpl > DEFAULT_CEILING_DB_SPL || rig.peakCeilingDbSpl > DEFAULT_PEAK_CEILING_DB_SPL;
    if (high && !raiseConfirmed) {
      return { needsConsent: `${rig.ceilingDbSpl} dB SPL, and ${rig.peakCeilingDbSpl} dB SPL peak` };
    }
    await this.add(withEvent(rig, new Date(), 'Imported from a file.'));
    return { needsConsent: null };
  }

  /** Changes the rig as it stands on the disk, and saves it at once. */
  change(revise: (rig: Rig) => Rig): Promise<void> {
    return this.steps.add(async () => {
      this.require();
      const path = this.pathOf(String(this.id));
      const { content, stamp } = await readDocument(path, RIG_FORMAT);
      const rig = revise(content);
      await writeDocument(path, rig, stamp);
      this.rig = rig;
      this.known = this.known.map((each) => (each.id === this.id ? { ...each, name: rig.name } : each));
      this.onChange(this.state);
    });
  }

  /** Removes the chosen rig from the list. Its file is only renamed, so that a mistake loses no calibration. */
  async remove(): Promise<void> {
    this.require();
    const path = this.pathOf(String(this.id));
    await rename(path, `${path}.removed-${Date.now()}`);
    await this.rescan(false);
    await this.select(null, true);
  }

  private async add(rig: Rig): Promise<void> {
    await makeFolder(this.folder);
    let id = `${safeFileName(rig.name)}.json`;
    for (let copy = 2; existsSync(this.pathOf(id)); copy++) id = `${safeFileName(rig.name)} ${copy}.json`;
    await writeDocument(this.pathOf(id), rig, null);
    await this.rescan(false);
    await this.select(id, false);
  }

  private async choose(id: string | null, silent: boolean): Promise<void> {
    this.rig = id === null ? null : (await readDocument(this.pathOf(id), RIG_FORMAT)).content;
    this.id = id;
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
    this.onChange(this.state);
  }

  private async rescan(report: boolean): Promise<void> {
    this.known = [];
    const fileNames = await listFolder(this.folder).catch(() => []);
    for (const id of fileNames.filter((name) => name.endsWith('.json'))) {
      try {
        const { content: rig } = await readDocument(this.pathOf(id), RIG_FORMAT);
        this.known.push({ id, name: rig.name });
      } catch (error) {
        if (report && id !== this.settings.values.rigId) {
          this.notify({ tone: 'warning', problem: problemOf(error) });
        }
      }
    }
  }

  private pathOf(id: string): string {
    if (/[/\\]/.test(id)) throw new Refusal(`There is no rig "${id}".`);
    return join(this.folder, id);
  }
}
