import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Other people's files, which are read in place beside the checkout and never copied into it. */
export const OUTSIDE = fileURLToPath(new URL('../../../shared/outside', import.meta.url));
export const hasOutside = existsSync(join(OUTSIDE, 'MANIFEST.tsv'));
