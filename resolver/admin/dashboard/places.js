// The addresses of the views: #/ for the overview, #/zones, and #/zones/NAME with /history after it or not.

export const overviewLink = '#/';
export const zonesLink = '#/zones';

/**
 * @param {string} zone
 * @param {string} tab
 */
export const zoneLink = (zone, tab = '') => `${zonesLink}/${encodeURIComponent(zone)}${tab && '/'}${tab}`;

export function currentPlace() {
  const [, section = '', zone = '', tab = ''] = location.hash.split('/');
  try {
    return {section, zone: decodeURIComponent(zone), tab};
  } catch {
    return {section, zone: '', tab: ''};
  }
}

/**
 * Shows the view afresh, even if it is the present one.
 * @param {string} link
 */
export function goTo(link) {
  if (location.hash === link) {
    window.dispatchEvent(new HashChangeEvent('hashchange'));
  } else {
    location.hash = link;
  }
}
