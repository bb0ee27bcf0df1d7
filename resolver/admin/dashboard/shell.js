// The bar at the top, and the choice of the view below it.

import {fill, html} from './dom.js';
import {nameText} from './format.js';
import {overview} from './overview.js';
import {currentPlace, overviewLink, zoneLink, zonesLink} from './places.js';
import {signOut} from './session.js';
import {toggleTheme} from './theme.js';
import {iconButton, pill} from './widgets.js';
import {zoneList} from './zone_list.js';
import {zonePage} from './zone_page.js';

/** @typedef {import('./types.js').Rights} Rights */

/**
 * A token for one zone has that zone and nothing else.
 * @param {Rights} rights
 */
function chooseView(rights) {
  const {section, zone, tab} = currentPlace();
  const shown = rights.zone ?? (section === 'zones' && zone);
  if (shown) {
    const link = rights.zone ? zoneLink(shown) : zonesLink;
    return {title: nameText(shown), link, view: zonePage(shown, tab, rights)};
  }
  if (section === 'zones') {
    return {title: 'Zones', link: zonesLink, view: zoneList(rights)};
  }
  return {title: 'Overview', link: overviewLink, view: overview()};
}

/** @param {Rights} rights */
export function shell(rights) {
  const links = rights.zone ? [[zoneLink(rights.zone), 'Zone']] : [[overviewLink, 'Overview'], [zonesLink, 'Zones']];
  const navigation = html('nav', {'aria-label': 'Main'});
  const main = html('main', {tabindex: -1});
  const bar = html('header', {class: 'bar'},
      html('div', {},
          html('a', {'class': 'brand', 'href': links[0][0], 'aria-label': 'trihop'},
              html('img', {src: 'logo.svg', alt: '', width: 28, height: 28}), html('span', {}, 'trihop')),
          navigation,
          html('span', {class: 'token-name muted'}, 'Signed in as ', html('strong', {}, rights.name)),
          rights.read_only && pill('Read-only'),
          iconButton('theme', 'Switch between light and dark', toggleTheme),
          iconButton('leave', 'Sign out', () => signOut())));

  function navigate() {
    const {title, link, view} = chooseView(rights);
    document.title = `${title} · trihop`;
    fill(navigation, links.map(([href, text]) => html('a', {href, 'aria-current': href === link && 'page'}, text)));
    fill(main, view);
    main.focus({preventScroll: true});
  }

  navigate();
  return {elements: [bar, main], navigate};
}
