// Preloaded into the main process. It keeps the size of V8's young generation, in MB, in a file.
import { writeFileSync } from 'node:fs';
import { getHeapSpaceStatistics } from 'node:v8';
import { isMainThread } from 'node:worker_threads';

function writeSize() {
  const space = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  writeFileSync(process.env.YOUNG_GENERATION_LOG, String(space.physical_space_size / 2 ** 20));
}

// The audio process inherits this option, and has a channel to its parent.
if (isMainThread && !process.send) {
  writeSize();
  setInterval(writeSize, 5000).unref();
}
