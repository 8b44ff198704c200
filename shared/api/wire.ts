import { z } from 'zod';
import { problemSchema } from '../util/refusal';

/** The listener's window may call the `listener.` methods and receive the `listener` event, and nothing else. */
export type Role = 'experimenter' | 'listener';

/** The WebSocket close code for a page that a newer page has replaced. */
export const REPLACED = 4001;

export const callSchema = z.object({ id: z.int(), method: z.string(), request: z.unknown() });
export const replySchema = z.object({
  id: z.int(),
  response: z.unknown(),
  problem: problemSchema.nullable(),
});
export const eventSchema = z.object({ event: z.string(), data: z.unknown() });

export type Call = z.infer<typeof callSchema>;
export type Reply = z.infer<typeof replySchema>;
export type WireEvent = z.infer<typeof eventSchema>;

/** True if a window with this role may call the method, or receive the event, of this name. */
export function mayUse(role: Role, name: string): boolean {
  return (role === 'listener') === (name === 'listener' || name.startsWith('listener.'));
}
