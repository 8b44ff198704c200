import type { FileSource, Response } from '../../../shared/api/contract';
import type { CurveOptions } from '../../../shared/api/curve-file';
import { readCurves } from '../../formats/curves/read-curves';
import { loadSource } from '../file-source';

/** Reads the frequency responses in a file. Throws a Refusal that names the cause if it cannot. */
export async function readResponseFile(
  source: FileSource,
  options: CurveOptions,
): Promise<Response<'calibration.readCurves'>> {
  return readCurves(await loadSource(source), options);
}
