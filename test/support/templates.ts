import { createHash } from 'node:crypto';
import { dirname, join } from 'node:path';
import { SessionFolder } from '../../main/storage/session-folder';
import { readJson, rigOf, ROOT, scratch, template } from './project';

export const TEMPLATE_IDS: string[] = readJson(join(ROOT, 'assets', 'templates', 'index.json')).map(
  ({ id }) => id,
);
export const PICTURES = join(ROOT, 'renderer', 'templates', 'pictures');

/** The name holds a hash of the template's design, so that a picture of an older one is noticed. */
export function pictureNameOf(id: string) {
  const { stimuli, experiments } = readJson(template(id));
  const hash = createHash('sha256')
    .update(JSON.stringify([stimuli, experiments?.[0]]))
    .digest('hex');
  return `${id}.${hash.slice(0, 6)}.png`;
}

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
