/**
 * Asks the browser to keep the display on, and with it the PC. Returns a function that ends the request.
 * A browser grants this only while the page is visible, so it is asked again when the page becomes visible.
 */
export function keepAwake(): () => void {
  let lock: Promise<WakeLockSentinel | null> | undefined;
  const request = (): void => {
    // A browser may lack the feature or refuse it, for example to save the battery.
    if (document.visibilityState === 'visible') {
      lock = navigator.wakeLock?.request('screen').catch(() => null);
    }
  };
  request();
  document.addEventListener('visibilitychange', request);
  return () => {
    document.removeEventListener('visibilitychange', request);
    void lock?.then((granted) => granted?.release());
  };
}
