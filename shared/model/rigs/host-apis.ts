/** What Sweepbench must know about one of PortAudio's host APIs. docs/sound-cards.md gives the reasons. */
export interface HostApi {
  /** How the card's sample format is found: by asking the system, or not at all. Or it is always the same. */
  format: 'asked' | 'unreported' | 'int16' | 'float32';
  /** Whether the Windows volume acts on the sound. */
  hasWindowsVolume: boolean;
  /** Whether its first output and its first input follow the system's choice, under a translated name. */
  listsAliasFirst: boolean;
  /** Whether PortAudio's DAC time counts the sound that is still queued. */
  hasDacTime: boolean;
  /** Whether PortAudio polls the queue on a timer of its own, which is not in step with the card. */
  isPolled: boolean;
  /**
   * Whether a microphone needs a stream of its own. A duplex WASAPI stream queues no output ahead. On ALSA,
   * DirectSound and WDM-KS, PortAudio plays old frames whenever the input is late, and sets no flag.
   */
  separateInput: boolean;
  /** How much later than PortAudio says a sample may leave the card. */
  hiddenLatencyMs: number;
  /** The buffer for auditioning that a new rig starts with. */
  bufferMs: number;
}

export const WASAPI = 'Windows WASAPI';
export const CORE_AUDIO = 'Core Audio';
export const ALSA = 'ALSA';

/** The buffer of a rig file that names none. */
export const DEFAULT_BUFFER_MS = 12;

const OTHER: HostApi = {
  format: 'unreported',
  hasWindowsVolume: false,
  listsAliasFirst: false,
  hasDacTime: true,
  isPolled: false,
  separateInput: false,
  hiddenLatencyMs: 15,
  bufferMs: DEFAULT_BUFFER_MS,
};

// MME's DAC time wraps around at the length of its buffer, and DirectSound's is the time of the call.
const OLD_WINDOWS: HostApi = {
  format: 'int16',
  hasWindowsVolume: true,
  listsAliasFirst: true,
  hasDacTime: false,
  isPolled: false,
  separateInput: false,
  hiddenLatencyMs: 30,
  bufferMs: 50,
};

const HOST_APIS = new Map<string, HostApi>([
  ['MME', OLD_WINDOWS],
  ['Windows DirectSound', { ...OLD_WINDOWS, separateInput: true, hiddenLatencyMs: 90 }],
  [
    WASAPI,
    {
      ...OTHER,
      format: 'asked',
      hasWindowsVolume: true,
      isPolled: true,
      separateInput: true,
      hiddenLatencyMs: 30,
      bufferMs: 25,
    },
  ],
  [
    'Windows WDM-KS',
    { ...OTHER, hasWindowsVolume: true, hasDacTime: false, separateInput: true, bufferMs: 25 },
  ],
  [ALSA, { ...OTHER, format: 'asked', separateInput: true, bufferMs: 6 }],
  [CORE_AUDIO, { ...OTHER, format: 'asked' }],
  ['JACK Audio Connection Kit', { ...OTHER, format: 'float32' }],
]);

/** Returns the properties of a host API, by PortAudio's name for it. ASIO and unknown ones get cautious values. */
export function hostApiOf({ hostApi }: { hostApi: string }): HostApi {
  return HOST_APIS.get(hostApi) ?? OTHER;
}
