const MEGABYTE = 1024 * 1024;

/** Input past one of these is refused before anything is allocated. docs/files.md lists them. */
export const LIMITS = {
  minSampleRateHz: 8_000,
  maxSampleRateHz: 384_000,
  minRateHz: 0.1,
  durationMs: 3_600_000,
  resampledMs: 60_000,
  harmonics: 200_000,
  components: 10_000,
  parameters: 32,
  clickWidthUs: 100_000,
  cochlearSweepMs: 1000,
  /** The longest sound that is measured with a microphone, or searched whole for its peaks or its level. */
  measuredSoundMs: 10_000,
  referenceThresholds: 1000,
  stimuli: 20_000,
  nameLength: 120,
  mixDepth: 8,
  mixSounds: 256,
  steps: 16,
  stepPoints: 1000,
  /** The longest impulse response, and the largest group delay. */
  responseMs: 10_000,
  vocoderChannels: 64,
  envelopeDepthDb: 60,
  /** The labels in one `where`, the picks in one `unlike`, and the entries of `ask`. */
  pickRules: 20,
  /** In the buttons of one entry of `ask`. */
  itemOptions: 60,
  conditions: 1_000,
  visits: 100,
  /** In one visit or group. */
  studySteps: 100,
  groupDepth: 4,
  forms: 100,
  formFields: 100,
  intervals: 8,
  answers: 32,
  /** The values that QUEST+ may present, times its candidate listeners. */
  questCells: 2_000_000,
  trialsPerRun: 1_000_000,
  channels: 64,
  responsePoints: 200_000,
  listColumns: 256,
  textFileBytes: 64 * MEGABYTE,
  xlsxUnpackedBytes: 128 * MEGABYTE,
  journalBytes: 480 * MEGABYTE,
  sofaBytes: 256 * MEGABYTE,
  /** A FLAC file, and any file of a corpus. Both are read whole. */
  recordingBytes: 256 * MEGABYTE,
  /** The body of one request of a script. */
  scriptRequestBytes: MEGABYTE,
  /** The stimuli of one request, the fields that it sets, the values of one trial, and the sounds that are kept prepared. */
  scriptListLength: 100,
  scriptButtons: 32,
  /** Of all channels together. */
  flacSamples: 2 ** 25,
  wavBytes: 4095 * MEGABYTE,
  messageBytes: 80 * MEGABYTE,
} as const;
