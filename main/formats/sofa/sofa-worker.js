// Reads the arrays of a SOFA file. HDF5 takes megabytes and can hang on a damaged file, so its thread ends after each.
import { answerRequests } from '../answer-requests.js';

/**
 * @param {import('h5wasm').Group | import('h5wasm').Dataset} holder
 * @param {string} name
 */
function textAttribute(holder, name) {
  return name in holder.attrs ? String(holder.attrs[name].value).replaceAll('\0', '').trim() : '';
}

/** @param {{ bytes: Uint8Array, mostValues: number }} request */
async function readArrays({ bytes, mostValues }) {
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

answerRequests(readArrays);
