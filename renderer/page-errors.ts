import { messageOf, Refusal } from '../shared/util/refusal';
import { call } from './api';

/** Sends an error that nothing has caught to the workstation, which logs it. It tells the user if it `breaksPage`. */
export async function reportPageError(error: unknown, breaksPage: boolean): Promise<void> {
  const { name = 'Error', stack = '' } = error instanceof Error ? error : {};
  const method = location.hash === '#listener' ? 'listener.pageError' : 'app.pageError';
  // With no connection there is nobody to tell, and a failure here would be reported in its turn.
  await call(method, { name, message: messageOf(error), stack, breaksPage }).catch(() => undefined);
}

/** Reports every uncaught error from now on. */
export function watchPageErrors(): void {
  window.addEventListener('error', ({ error }) => {
    // The browser also sends harmless notes about layout this way, with no error in them.
    if (error) void reportPageError(error, true);
  });
  window.addEventListener('unhandledrejection', ({ reason }) => {
    // A refused call leaves the page as it was.
    void reportPageError(reason, !(reason instanceof Refusal));
  });
}
