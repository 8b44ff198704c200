// Measures the few numbers by which the recordings of a corpus are compared, in one quick pass.
import { cumsum, max } from 'd3-array';
import type { Steps } from '../../shared/util/pacing';
import { msToFrames } from '../../shared/util/units';
import type { Signal } from './signal';

/** All are linear, with full scale as 1. */
export interface ChannelSummary {
  rms: number;
  peak: number;
  /** The RMS of the loudest 50 ms. */
  loudestRms: number;
  mean: number;
}

const WINDOW_MS = 50;
/** The loudest window is sought in steps of this share of its length. */
const STEPS_PER_WINDOW = 5;
/** It is used anew after each yield, so all measurements can share it. */
const samples = new Float64Array(16_384);

/** Adds the energy of each step of a block to `energies`. It is a function of its own, since V8 is slow in a generator. */
function measureBlock(
  block: Float64Array,
  stepFrames: number,
  energies: number[],
): { total: number; peak: number } {
  let total = 0;
  let largestSquare = 0;
  for (let from = 0; from < block.length; from += stepFrames) {
    const to = Math.min(block.length, from + stepFrames);
    let energy = 0;
    for (let i = from; i < to; i++) {
      const sample = block[i];
      const square = sample * sample;
      energy += square;
      total += sample;
      if (square > largestSquare) largestSquare = square;
    }
    energies.push(energy);
  }
  return { total, peak: Math.sqrt(largestSquare) };
}

export function* summaryOf(signal: Signal, sampleRateHz: number): Steps<ChannelSummary> {
  const stepFrames = msToFrames(WINDOW_MS / STEPS_PER_WINDOW, sampleRateHz);
  const blockFrames = stepFrames * Math.floor(samples.length / stepFrames);
  const energies: number[] = [];
  let total = 0;
  let peak = 0;
  for (let start = 0; start < signal.frames; start += blockFrames) {
    yield start / signal.frames;
    const block = samples.subarray(0, Math.min(blockFrames, signal.frames - start));
    signal.fill(block, start);
    const own = measureBlock(block, stepFrames, energies);
    total += own.total;
    peak = Math.max(peak, own.peak);
  }
  const before = cumsum(energies);
  const loudestEnergy = max(before, (end, i) => end - (before[i - STEPS_PER_WINDOW] ?? 0)) ?? 0;
  return {
    rms: Math.sqrt(before[before.length - 1] / signal.frames),
    peak,
    loudestRms: Math.sqrt(loudestEnergy / (STEPS_PER_WINDOW * stepFrames)),
    mean: total / signal.frames,
  };
}
