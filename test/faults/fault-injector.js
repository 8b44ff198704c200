// Loaded into the built product with `node --import`. It wraps Node's own modules, so the product needs no hooks.
import childProcess from 'node:child_process';
import crypto from 'node:crypto';
import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { basename } from 'node:path';
import { isMainThread } from 'node:worker_threads';

const REPORT_DESCRIPTOR = 3;
/** A full disk still lets a file be closed or removed. */
const NEED_NO_SPACE = ['close', 'remove'];
const TRIAL_RECORD = /"type":"(trial|presentation)"/g;

/** The `Orders` of product-process.ts. */
let orders = {};
let operationCount = 0;
let audioProcess;
let hangTimer;

/** Synchronous, so that a report gets out even if a kill follows at once. */
function report(message) {
  writeSync(REPORT_DESCRIPTOR, `${JSON.stringify(message)}\n`);
}

function die() {
  process.kill(process.pid, 'SIGKILL');
}

function isDue(fault, name) {
  if (fault.kind === 'torn write' && name !== 'write') return false;
  operationCount += 1;
  if (operationCount === fault.operationNumber) return true;
  const keepsFailing =
    fault.kind === 'failed write' && fault.isLasting && operationCount > fault.operationNumber;
  return keepsFailing && !(fault.code === 'ENOSPC' && NEED_NO_SPACE.includes(name));
}

/** `writePart` is given for a write. It writes that share of the bytes, from 0 to 1. */
async function inject(fault, operation, writePart) {
  const announce = () => report({ type: 'struck', operation });
  if (fault.kind === 'hung card') {
    hangTimer = setTimeout(() => audioProcess.kill('SIGSTOP') && announce(), fault.delayMs);
    return;
  }
  if (fault.kind === 'outside kill') return report({ type: 'awaits kill', operation });
  if (fault.kind !== 'kill') await writePart?.(fault.writtenShare);
  announce();
  if (fault.kind !== 'failed write') die();
  const error = new Error(`${fault.code}: injected fault, ${operation.name}`);
  throw Object.assign(error, { code: fault.code, syscall: operation.name });
}

async function perform(name, path, original, { writePart, trialCount } = {}) {
  const operation = { name, file: basename(String(path)), trialCount };
  const { fault } = orders;
  if (fault && isDue(fault, name)) await inject(fault, operation, writePart);
  try {
    return await original();
  } finally {
    report({ type: 'performed', operation });
  }
}

function firstBytes(bytes, share) {
  return bytes.subarray(0, Math.floor(share * bytes.length));
}

function wrapHandle(handle, path) {
  for (const method of ['appendFile', 'writeFile']) {
    const write = handle[method].bind(handle);
    handle[method] = (content) => {
      const bytes = Buffer.from(content);
      const writePart = (share) => write(firstBytes(bytes, share));
      const trialCount = bytes.toString().match(TRIAL_RECORD)?.length;
      return perform('write', path, () => write(content), { writePart, trialCount });
    };
  }
  for (const method of ['sync', 'datasync']) {
    const flush = handle[method].bind(handle);
    handle[method] = () => perform('flush', path, flush);
  }
  const close = handle.close.bind(handle);
  // The system frees the descriptor even when closing reports an error.
  handle.close = () => perform('close', path, close).finally(close);
  return handle;
}

function wrapDisk() {
  const { copyFile, open, mkdir, rename, rm } = fs;
  fs.open = async (path, ...rest) => {
    const handle = await perform('open', path, () => open(path, ...rest));
    return wrapHandle(handle, path);
  };
  fs.copyFile = (from, to, mode) => {
    const writePart = (share) => writeFileSync(to, firstBytes(readFileSync(from), share));
    return perform('write', to, () => copyFile(from, to, mode), { writePart });
  };
  fs.mkdir = (path, options) => perform('mkdir', path, () => mkdir(path, options));
  fs.rename = (from, to) => perform('rename', to, () => rename(from, to));
  fs.rm = (path, options) => perform('remove', path, () => rm(path, options));
}

function watchForAudioProcess() {
  const { fork } = childProcess;
  childProcess.fork = (...args) => {
    audioProcess = fork(...args);
    return audioProcess;
  };
}

/** The window takes no seed for a run, but draws one. */
function wrapSeedDraw() {
  const { randomInt } = crypto;
  crypto.randomInt = (...args) => orders.runSeed ?? randomInt(...args);
}

function takeOrders(newOrders) {
  clearTimeout(hangTimer);
  // A hang that the product has not yet noticed must not reach into the next case.
  audioProcess?.kill('SIGCONT');
  orders = newOrders;
  operationCount = 0;
  report({ type: 'ordered' });
}

if (isMainThread) {
  wrapDisk();
  watchForAudioProcess();
  wrapSeedDraw();
  syncBuiltinESMExports();
  orders = JSON.parse(process.env.FAULT_ORDERS);
  process.on('message', takeOrders);
  // A server must not outlive the campaign, and the channel must not keep a finished command alive.
  process.on('disconnect', die);
  process.channel.unref();
}
