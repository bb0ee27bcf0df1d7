// Numbers, times and names as people read them.

const grouped = new Intl.NumberFormat('en', {maximumFractionDigits: 0});
const compact = new Intl.NumberFormat('en', {notation: 'compact', maximumSignificantDigits: 3});

/** @param {number} number */
export const withCommas = (number) => grouped.format(number);

/** @param {number} perSecond */
export const rateText = (perSecond) => compact.format(Number(perSecond.toFixed(perSecond < 10 ? 1 : 0)));

/**
 * @param {number} count
 * @param {string} noun
 */
export const countOf = (count, noun) => `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;

/**
 * @param {number} fraction
 * @param {number} decimals
 */
export const percentText = (fraction, decimals = 0) => `${Number((100 * fraction).toFixed(decimals))}%`;

/** @param {number} bytes */
export function sizeText(bytes) {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  const amount = bytes / 1024 ** power;
  return `${amount.toFixed(power > 0 && amount < 10 ? 1 : 0)} ${units[power]}`;
}

/** @param {number} seconds */
export function durationText(seconds) {
  /** @type {[number, string][]} */
  const units = [[86400, 'days'], [3600, 'h'], [60, 'min']];
  const [size, unit] = units.find(([length]) => seconds >= 2 * length) ?? [1, 's'];
  return `${Math.floor(seconds / size)} ${unit}`;
}

/** @param {number} milliseconds */
export function latencyText(milliseconds) {
  return milliseconds < 1 ? `${compact.format(1000 * milliseconds)} µs` : `${compact.format(milliseconds)} ms`;
}

/** @param {number} unixSeconds */
export function dateText(unixSeconds) {
  return new Date(1000 * unixSeconds).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'short'});
}

/**
 * A message from the node, with a capital letter unless it starts with a name.
 * @param {string} message
 */
export const asSentence = (message) => message.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());

/**
 * A name without its final dot.
 * @param {string} name
 */
export const nameText = (name) => name.replace(/(.)\.$/, '$1');

/**
 * A name as a master file for the zone would have it.
 * @param {string} name
 * @param {string} zone
 */
export function relativeName(name, zone) {
  const [lowerName, lowerZone] = [name.toLowerCase(), zone.toLowerCase()];
  if (lowerName === lowerZone) {
    return '@';
  }
  return lowerName.endsWith(`.${lowerZone}`) ? name.slice(0, -zone.length - 1) : name;
}
