import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { makeFolder, writeAtomic } from '../disk/disk';
import { formatJson } from '../disk/format-json';

const settingsSchema = z.object({
  recent: z.array(z.string()).catch([]),
  rigId: z.string().nullable().catch(null),
  silent: z.boolean().catch(false),
});
type Values = z.infer<typeof settingsSchema>;

/**
 * Preferences that are kept between starts. They hold no work, so errors in reading or writing are ignored.
 */
export class Settings {
  values: Values;

  constructor(private readonly home: string) {
    this.values = this.read();
  }

  /** Changes the given settings and saves them. Never throws. */
  async update(change: Partial<Values>): Promise<void> {
    this.values = { ...this.values, ...change };
    try {
      await makeFolder(this.home);
      // The file is read again to keep what another Sweepbench has changed.
      const merged = { ...this.read(), ...change };
      await writeAtomic(join(this.home, 'settings.json'), formatJson(merged));
    } catch {
      // The change still applies until the program ends.
    }
  }

  private read(): Values {
    try {
      const text = readFileSync(join(this.home, 'settings.json'), 'utf8');
      return settingsSchema.parse(JSON.parse(text));
    } catch {
      return settingsSchema.parse({});
    }
  }
}
