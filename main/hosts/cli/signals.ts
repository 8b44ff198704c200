/** Calls `stop` on Ctrl-C, SIGTERM or SIGHUP, so that sound fades and files close. A second signal exits at once. */
export function onInterrupt(stop: () => void): void {
  let interrupted = false;
  for (const [signal, exitCode] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 })) {
    process.on(signal, () => {
      // npm passes a terminal's Ctrl-C on, so one press can arrive twice.
      if (process.exitCode === exitCode && !interrupted) return;
      if (interrupted) process.exit(exitCode);
      process.exitCode = exitCode;
      setTimeout(() => (interrupted = true), 500).unref();
      stop();
    });
  }
}
