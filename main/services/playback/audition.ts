import { isDeepStrictEqual } from 'node:util';
import type { Request } from '../../../shared/api/contract';
import type { Rig } from '../../../shared/model/rigs/rig';
import { isMeasured } from '../../../shared/model/stimuli/stimulus-traits';
import type { Work } from '../../../shared/util/pacing';
import { shuffled } from '../../../shared/util/random';
import { AHEAD_S } from '../../audio/playback';
import type { CheckedSound } from '../../calibration/check/checked-sound';
import { prepareStimulus } from '../../calibration/prepare-stimulus';
import { shownLevelsDbFs, showsMeasuredLevel, statedLevel } from '../../calibration/shown-levels';
import { designedFrames } from '../../synthesis/design';
import { itemsPreferred } from '../../synthesis/items/item-drawer';
import { withDrawnItems } from '../../synthesis/items/item-sound';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { Services } from '../services';
import type { ShownLevels } from './transport';

type PlayRequest = Request<'sound.play'>;

interface Prepared {
  request: PlayRequest;
  sound: CheckedSound;
  levels: ShownLevels;
}

/** Plays the selected stimulus. A short one is checked and sent to the audio process before Play is pressed. */
export class Audition {
  private prepared: Prepared | undefined;

  constructor(private readonly services: Services) {}

  /** Resolves at the end of the sound. Throws a Refusal if it is not safe, or cannot be made or played. */
  async play(request: PlayRequest): Promise<void> {
    const { rigs, transport, player } = this.services;
    const { rig } = rigs;
    let prepared = this.find(request, rig);
    const check = async (work: Work): Promise<CheckedSound> => {
      prepared ??= await this.check(this.withRandomItems(request), request, rig, work);
      return prepared.sound;
    };
    await transport.play(request.name, check, rigs.outputWithoutRig, () => (prepared as Prepared).levels);
    // The first Play opens the card, so nothing could be sent ahead of it.
    if (this.prepared && this.isIdle()) player.preload(this.prepared.sound);
  }

  /** Gets a stimulus ready for `play`, if it is short and nothing sounds. Never throws: `play` reports any fault. */
  async prepare(request: PlayRequest): Promise<void> {
    const { rigs, player } = this.services;
    // A sound file can change on the disk before Play, and a processed sound can take long to measure.
    const hasMeasuredSound = request.design.stimuli.some(isMeasured);
    if (request.looped || hasMeasuredSound || !this.isIdle() || this.find(request, rigs.rig)) return;
    try {
      const synthesizer = this.synthesizerOf(request);
      const frames = designedFrames(synthesizer, request.name);
      if (frames > AHEAD_S * request.design.sampleRateHz) return;
      this.prepared = await this.check(synthesizer, request, rigs.rig, {});
      if (this.isIdle()) player.preload(this.prepared.sound);
    } catch {
      this.prepared = undefined;
    }
  }

  /** Preparing can hold this thread up for a moment, which must not delay Stop or a trial. */
  private isIdle(): boolean {
    return !this.services.transport.isPlaying && this.services.activeRun.isIdle;
  }

  /** Every change of a rig makes a new object, so a sound that was checked for an older one is never found. */
  private find(request: PlayRequest, rig: Rig | null): Prepared | undefined {
    const { prepared } = this;
    return prepared?.sound.rig === rig && isDeepStrictEqual(prepared.request, request) ? prepared : undefined;
  }

  private synthesizerOf({ design }: PlayRequest): Synthesizer {
    return new Synthesizer(design, this.services.document.folder.openSoundFile);
  }

  private withRandomItems(request: PlayRequest): Synthesizer {
    const { design, name } = request;
    const synthesizer = this.synthesizerOf(request);
    // A pick that is played in order is heard at random too.
    const items = itemsPreferred(
      synthesizer.pools,
      [name],
      () => (_, pool) => shuffled(pool.items, Math.random),
    );
    const stimuli = withDrawnItems(design.stimuli, items);
    return items ? this.synthesizerOf({ ...request, design: { ...design, stimuli } }) : synthesizer;
  }

  private async check(
    synthesizer: Synthesizer,
    request: PlayRequest,
    rig: Rig | null,
    work: Work,
  ): Promise<Prepared> {
    const { name, looped } = request;
    const mayUseBounds = !showsMeasuredLevel(synthesizer, name);
    const use = { rig, purpose: 'listening', looped, mayAttenuate: true, mayUseBounds, ...work } as const;
    const sound = await prepareStimulus(synthesizer, name, use);
    const levelDbFs = shownLevelsDbFs(synthesizer, name, sound);
    return { request, sound, levels: { levelDbFs, statedLevel: statedLevel(synthesizer, name, rig) } };
  }
}
