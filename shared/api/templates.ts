import { z } from 'zod';

/** One entry of assets/templates/index.json. */
export const templateSchema = z.object({
  id: z.string(),
  title: z.string(),
  summary: z.string(),
  /** The subject under which the New dialog lists it. */
  group: z.string(),
  /** The screen where its work begins. */
  screen: z.enum(['Stimuli', 'Compare', 'Experiments', 'Study']),
});
export type Template = z.infer<typeof templateSchema>;
