// Reads the arrays of a SOFA file, in a thread of its own. HDF5 loads asynchronously, takes megabytes, and can hang on
// a damaged file. This file is JavaScript, so that a thread can start it from the source as well as from the bundle.
import { workerData } from 'node:worker_threads';

/** @type {{ bytes: Uint8Array, port: import('node:worker_threads').MessagePort, done: Int32Array, mostValues: number }} */
const { bytes, port, done, mostValues } = workerData;

/**
 * @param {import('h5wasm').Group | import('h5wasm').Dataset} holder
 * @param {string} name
 */
function textAttribute(holder, name) {
  return name in holder.attrs ? String(holder.attrs[name].value).replaceAll('\0', '').trim() : '';
}

async function readArrays() {
  const { default: h5wasm } = await import('h5wasm');
  const module = await h5wasm.ready;
  module.activate_throwing_error_handler();
  module.FS.writeFile('file.sofa', bytes);
  const file = new h5wasm.File('file.sofa', 'r');
  /** @param {string} name */
  const array = (name) => {
    const dataset = file.keys().includes(name) ? file.get(name) : null;
    if (!(dataset instanceof h5wasm.Dataset)) return null;
    const shape = dataset.shape ?? [];
    const isTooLarge = shape.reduce((count, size) => count * size, 1) > mostValues;
    const value = isTooLarge ? [] : [dataset.value].flat();
    const numbers = /** @type {ArrayLike<number>} */ (ArrayBuffer.isView(value[0]) ? value[0] : value);
    return { shape, values: Float64Array.from(numbers, Number), type: textAttribute(dataset, 'Type') };
  };
  return {
    convention: textAttribute(file, 'SOFAConventions'),
    responses: array('Data.IR'),
    sampleRates: array('Data.SamplingRate'),
    delays: array('Data.Delay'),
    positions: array('SourcePosition'),
  };
}

try {
  port.postMessage(await readArrays());
} catch {
  port.postMessage(null);
}
Atomics.store(done, 0, 1);
Atomics.notify(done, 0);
