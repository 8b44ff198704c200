/** Indented, with each point of a curve on one line, so that files read and diff well. */
export function formatJson(value: unknown): string {
  const text = JSON.stringify(value, null, 2);
  return `${text.replace(/\{\n\s+"frequencyHz": [-+\d.e]+(,\n\s+"\w+": [-+\d.e]+)+\n\s+\}/g, (point) => point.replace(/\n\s+/g, ' '))}\n`;
}
