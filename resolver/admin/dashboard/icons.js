import {svg} from './dom.js';

/** Strokes on a grid of 24 by 24. */
const outlines = {
  alert: 'M12 4 2.5 20h19zM12 10v4.5M12 17.2v.1',
  arrow: 'M5 12h14M14 7l5 5-5 5',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  close: 'M6 6l12 12M18 6 6 18',
  download: 'M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14',
  edit: 'M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5',
  leave: 'M10 4H5v16h5M10 12h10M16 8l4 4-4 4',
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  plus: 'M12 5v14M5 12h14',
  repair: 'M19.5 10A7.8 7.8 0 0 0 5.5 7.5M5 4v4h4M4.5 14a7.8 7.8 0 0 0 14 2.5M19 20v-4h-4',
  search: 'M17 10.5a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0zM15.5 15.5 20 20',
  theme: 'M20 14.5A8.3 8.3 0 1 1 9.5 4 7 7 0 0 0 20 14.5z',
  trash: 'M4.5 7h15M9.5 7V4h5v3M6.5 7l1 13h9l1-13',
  undo: 'M8 5 4 9l4 4M4 9h10.5a5 5 0 0 1 0 10H10',
  upload: 'M12 16V5M7.5 9 12 4.5 16.5 9M5 20h14',
  zone: 'M6 3h8l4 4v14H6zM9.5 12h5M9.5 16h5',
};

/** @typedef {keyof typeof outlines} IconName */

/** @param {IconName} name */
export function icon(name) {
  return svg('svg', {'class': 'icon', 'viewBox': '0 0 24 24', 'aria-hidden': 'true'}, svg('path', {d: outlines[name]}));
}
