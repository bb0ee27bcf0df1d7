import {getRights} from './api.js';
import {fill, html, landmark} from './dom.js';
import {icon} from './icons.js';
import {poll} from './loading.js';
import {connection} from './request.js';

/** Says so while the node that served the page does not reply, and keeps trying it. */
export function watchConnection() {
  const region = landmark('connection');
  connection.addEventListener('reached', () => fill(region));
  connection.addEventListener('lost', () => {
    if (!region.hasChildNodes()) {
      const banner = html('p', {}, icon('repair'), 'This node is unreachable. Retrying…');
      fill(region, banner);
      poll(banner, getRights, () => {});
    }
  });
}
