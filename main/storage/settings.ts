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

/** Conveniences that are kept between starts. Losing them loses no work. */
export class Settings {
  values: Values;

  constructor(private readonly home: string) {
    this.values = this.read();
  }

  async update(change: Partial<Values>): Promise<void> {
    this.values = { ...this.values, ...change };
    await makeFolder(this.home)
      .then(() => writeAtomic(join(this.home, 'settings.json'), formatJson({ ...this.read(), ...change })))
      .catch(() => undefined);
  }

  private read(): Values {
    try {
      return settingsSchema.parse(JSON.parse(readFileSync(join(this.home, 'settings.json'), 'utf8')));
    } catch {
      return settingsSchema.parse({});
    }
  }
}
