// @ts-check
// Numbers and times in words.

export const GIB = 2 ** 30;
export const DAY = 86_400;

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(5, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))}\u00a0${['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'][power]}`;
}

/** @param {number} number @param {string} thing */
export const count = (number, thing) => `${number.toLocaleString('en')} ${thing}${number === 1 ? '' : 's'}`;

/** @param {number} files @param {number} bytes */
export const amount = (files, bytes) => `${count(files, 'file')}, ${size(bytes)}`;

/** @param {number} seconds */
export function span(seconds) {
  /** @type {[number, string][]} */
  const units = [[DAY, 'day'], [3600, 'hour'], [60, 'minute']];
  const [length, name] = units.find(([unit]) => seconds >= 2 * unit || seconds === unit) ?? [1, 'second'];
  return count(Math.round(seconds / length), name);
}

/** @param {string} time */
export function ago(time) {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  if (Math.abs(seconds) < 120) return seconds < 0 ? 'in a moment' : 'just now';
  return seconds < 0 ? `in ${span(-seconds)}` : `${span(seconds)} ago`;
}

const MINUTES = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const SECONDS = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

/** A client may have set a time that no calendar has. @param {string} time */
export const when = (time, exact = false) => (Number.isNaN(Date.parse(time)) ? time : (exact ? SECONDS : MINUTES).format(new Date(time)));

/** @param {string[]} names */
export const list = (names) => new Intl.ListFormat('en').format(names);

/** Estimates the time left from how fast what is left has shrunk in the last half minute. */
export function timeLeft() {
  /** @type {{time: number, left: number}[]} */
  let samples = [];
  return (/** @type {number} */ left) => {
    const time = Date.now();
    samples = [...samples.filter((sample) => time - sample.time < 30_000 && sample.left >= left), { time, left }];
    const rate = ((samples[0].left - left) * 1000) / (time - samples[0].time);
    return left > 0 && rate > 0 ? `, about ${span(Math.max(1, left / rate))} left` : '';
  };
}
