import { dirname } from 'node:path';
import { SessionFolder } from '../../main/storage/session-folder';
import { rigOf, scratch, template } from './project';

/** Opens the files that come with the templates. */
export const { openSoundFile } = new SessionFolder(scratch(), dirname(template('any')));

/** A flat rig with all that any template needs. Its reference thresholds are made up. */
export const fullRig = (fullScaleDbSpl: number): object =>
  rigOf({
    version: 3,
    left: { channel: 1, fullScaleDbSpl },
    right: { channel: 2, fullScaleDbSpl },
    trigger: { channel: 3, headphonesSilent: true },
    referenceThresholds: [
      { frequencyHz: 250, levelDbSpl: 29 },
      { frequencyHz: 1000, levelDbSpl: 5 },
      { frequencyHz: 8000, levelDbSpl: 15 },
    ],
  });
