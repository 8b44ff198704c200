// Posts to the interface for scripts, as a script does.
import { request } from 'node:http';

export interface Posting {
  headers?: object;
  method?: string;
  signal?: AbortSignal;
}

/** A body that is a text is sent as it is. */
export function post(address: string, route: string, body: unknown = {}, options: Posting = {}) {
  return new Promise<{ status: number; [name: string]: unknown }>((resolve, reject) => {
    const url = address.replace('/?', `/script/${route}?`);
    request(url, { method: 'POST', agent: false, ...options }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, ...(text.startsWith('{') && JSON.parse(text)) });
    })
      .on('error', reject)
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  });
}

export const setting = (stimulus: string, field: string, value: unknown) => ({ stimulus, field, value });
