const CURVE_POINT = /\{\n\s+"frequencyHz": [-+\d.e]+(,\n\s+"\w+": [-+\d.e]+)+\n\s+\}/g;

/**
 * Returns indented JSON with each point of a curve on one line, so that files are easy to read and compare.
 */
export function formatJson(value: unknown): string {
  const indented = JSON.stringify(value, null, 2);
  const compacted = indented.replace(CURVE_POINT, (point) => point.replace(/\n\s+/g, ' '));
  return `${compacted}\n`;
}
