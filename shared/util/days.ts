/** True if the two times lie on the same calendar day, in the PC's time zone. */
export function isSameDay(a: string | Date, b: string | Date): boolean {
  return new Date(a).toDateString() === new Date(b).toDateString();
}

/** Returns the midnight at which the day of this time began in the PC's time zone, as an ISO time in UTC. */
export function startOfDay(time: string): string {
  const date = new Date(time);
  date.setHours(0, 0, 0, 0);
  return date.toISOString();
}
