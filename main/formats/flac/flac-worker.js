// Decodes FLAC files with libFLAC.
import { answerRequests } from '../answer-requests.js';

/** @type {import('@wasm-audio-decoders/flac').FLACDecoder | undefined} */
let decoder;

/** @param {Uint8Array[]} frames */
async function decode(frames) {
  const { FLACDecoder } = await import('@wasm-audio-decoders/flac');
  decoder ??= new FLACDecoder();
  await decoder.ready;
  const { channelData, errors } = await decoder.decodeFrames(frames);
  await decoder.reset();
  return errors.length === 0 ? channelData : null;
}

answerRequests(decode);
