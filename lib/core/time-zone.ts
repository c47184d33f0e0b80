import { boundedCache } from './bounded-cache.js';

const DAY = 86_400_000;
const OFFSET = /GMT(?:([+-])(\d\d):(\d\d)(?::(\d\d))?)?$/;

const offsetFormatOf = boundedCache(500, (timeZone) => {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
});

export function isTimeZone(name: string): boolean {
  return name === 'UTC' || offsetFormatOf(name) !== undefined;
}

/**
 * The instant at which a zone's clocks show `wallClock`, which is given as if it were UTC. A time that
 * daylight saving repeats is its first occurrence. One that it skips is `skipped`, and moved past the gap.
 */
export function instantOf(wallClock: number, timeZone: string): { time: number; skipped: boolean } {
  if (timeZone === 'UTC') return { time: wallClock, skipped: false };
  const before = offsetAt(wallClock - DAY, timeZone);
  const after = offsetAt(wallClock + DAY, timeZone);
  const offset =
    before === after ? before : [before, after].find((one) => offsetAt(wallClock - one, timeZone) === one);
  return { time: wallClock - (offset ?? before), skipped: offset === undefined };
}

function offsetAt(time: number, timeZone: string): number {
  const format = offsetFormatOf(timeZone);
  if (!format) throw new RangeError(`Unknown time zone: ${timeZone}`);
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(format.format(time)) ?? [];
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
