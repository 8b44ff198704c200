import type { Factor, RunSummary } from '../../shared/api/results';
import type { Range } from '../../shared/api/views';
import { fieldInfo } from '../../shared/model/stimuli/fields';
import type { Axis } from '../plots/spec';

/** Turns "probe levelDb" into "Level of probe". Any other name, such as a variable's, stays as it is. */
function addressLabel(address: string): string {
  // A stimulus's name may contain spaces, and a field's name may not.
  const [, stimulus, field = ''] = /^([^]*) (\S+)$/.exec(address) ?? [];
  const label = fieldInfo(field)?.label;
  return label ? `${label} of ${stimulus}` : address;
}

export function factorTitle({ name, unit }: Omit<Factor, 'value'>): string {
  return unit ? `${addressLabel(name)} (${unit})` : addressLabel(name);
}

/** Returns a range for a log axis that leaves a margin around the values, which must be positive. */
export function logRange(values: number[]): Range | undefined {
  if (values.length === 0) return undefined;
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = Math.max(1.1, (high / low) ** 0.06);
  return [low / margin, high * margin];
}

/** Returns the axis of what the procedure varies, on which `values` will be plotted. */
export function variableAxis({ variable, unit, isLogarithmic }: RunSummary, values: number[]): Axis {
  const label = variable ? addressLabel(variable) : 'Value';
  const log = isLogarithmic && values.every((value) => value > 0);
  return log ? { label, unit, log, range: logRange(values) } : { label, unit };
}
