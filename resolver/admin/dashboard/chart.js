import {html, svg} from './dom.js';

const height = 100;

/**
 * The least round number that is at least this one.
 * @param {number} value
 */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return power * ([1, 1.5, 2, 3, 5].find((step) => step * power >= value) ?? 10);
}

/**
 * The stretches of a series between its gaps, as points.
 * @param {(?number)[]} values
 * @param {number} top
 */
function stretchesOf(values, top) {
  /** @type {number[][][]} */
  const stretches = [[]];
  values.forEach((value, index) => {
    if (value === null) {
      stretches.push([]);
    } else {
      stretches[stretches.length - 1].push([index, Number((height * (1 - value / top)).toFixed(1))]);
    }
  });
  return stretches.filter((points) => points.length > 0);
}

/**
 * An area chart of one value a second, up to now. It stretches to fit its box.
 * @param {(?number)[]} values
 * @param {number} top
 * @param {(value: number) => string} valueText
 */
export function chart(values, top, valueText) {
  const width = values.length - 1;
  const stretches = stretchesOf(values, top);
  const line = stretches.map((points) => `M${points.join('L')}h0`).join('');
  const area = stretches.map((points) => `M${points[0][0]},${height}L${points.join('L')}V${height}z`).join('');
  const known = values.flatMap((value) => value ?? []);
  const [least, most] = [Math.min(...known), Math.max(...known)];
  const range = known.length > 0 ? `from ${valueText(least)} to ${valueText(most)}` : 'nothing';
  return html('div', {'class': 'chart', 'role': 'img', 'aria-label': `In the last ${values.length} seconds: ${range}`},
      svg('svg', {viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: 'none'},
          svg('path', {class: 'chart-grid', d: `M0,0H${width}M0,${height / 2}H${width}M0,${height}H${width}`}),
          svg('path', {class: 'chart-area', d: area}),
          svg('path', {class: 'chart-line', d: line})),
      html('div', {class: 'chart-scale'}, html('span', {}, valueText(top)), html('span', {}, valueText(0))),
      html('div', {class: 'chart-times'}, html('span', {}, `${values.length / 60} min ago`), html('span', {}, 'now')));
}
