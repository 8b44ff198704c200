// The parts that many of the API's requests and responses share.
import { z } from 'zod';
import { bytesSchema } from './views';

export const none = z.null();
export const path = z.string().min(1).max(4096);
export const text = z.string();
export const hz = z.number().positive();
/** Set when a request is sent again, after the user has said yes to the question that it was refused with. */
export const confirmed = z.boolean().optional();
/** A file by its path, or the content of one that was dropped, pasted or typed. */
export const source = z.union([z.object({ path }), z.object({ name: text, bytes: bytesSchema })]);
