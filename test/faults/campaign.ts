import { drawCase, SCENARIOS, type Case } from './cases';
import type { Operation } from './fault';
import { Lab } from './lab';

/** Far longer than any case takes. It turns a product that hangs into a failure that names its case. */
const CASE_LIMIT_MS = 120_000;

export interface CaseResult extends Case {
  caseNumber: number;
  /** Null if the work was over before the fault came, or if the case failed. */
  struckAt: Operation | null;
  /** What went wrong and how to repeat it, or null if the case passed. */
  failure: string | null;
}

async function runCase(lab: Lab, seed: number, caseNumber: number): Promise<CaseResult> {
  const drawn = drawCase(seed, caseNumber);
  let hasHung = false;
  const timer = setTimeout(() => {
    hasHung = true;
    void lab.killProduct();
  }, CASE_LIMIT_MS);
  try {
    const struckAt = await SCENARIOS[drawn.scenarioName](lab, drawn);
    if (hasHung) throw new Error('It went on only after a kill.');
    return { ...drawn, caseNumber, struckAt, failure: null };
  } catch (error) {
    // The next case must not inherit a host in an unknown state.
    await lab.killProduct();
    const failure = [
      `Case ${caseNumber} of seed ${seed} ${hasHung ? 'hung' : 'failed'}: ${JSON.stringify(drawn)}`,
      (error as Error).message,
      `Repeat it with: npm run faults -- --seed ${seed} --case ${caseNumber}`,
    ].join('\n');
    return { ...drawn, caseNumber, struckAt: null, failure };
  } finally {
    clearTimeout(timer);
  }
}

/** Runs a seed's cases one at a time, from `firstCase` on, for as long as the caller takes their results. */
export async function* runCases(seed: number, firstCase = 1): AsyncGenerator<CaseResult> {
  const lab = await Lab.open();
  try {
    for (let caseNumber = firstCase; ; caseNumber++) yield await runCase(lab, seed, caseNumber);
  } finally {
    await lab.close();
  }
}
