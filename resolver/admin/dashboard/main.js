// The dashboard's entry point. shell.js picks a view from the address; each view is a function that returns elements.

import {getRights} from './api.js';
import {watchConnection} from './connection_banner.js';
import {closeDialogs} from './dialog.js';
import {fill, landmark} from './dom.js';
import {Slot} from './loading.js';
import {currentToken, session, signIn, takeTokenFromLink} from './session.js';
import {shell} from './shell.js';
import {signInView} from './sign_in.js';
import {restoreTheme} from './theme.js';

/** @type {?ReturnType<typeof shell>} */
let signedIn = null;

function start(problem = '') {
  signedIn = null;
  closeDialogs();
  if (currentToken() === null) {
    fill(landmark('app'), signInView(problem));
    landmark('app').querySelector('input')?.focus();
    return;
  }
  const slot = new Slot();
  fill(landmark('app'), slot.element);
  slot.load(getRights, (rights) => {
    signedIn = shell(rights);
    return signedIn.elements;
  });
}

function followAddress() {
  const token = takeTokenFromLink();
  if (token) {
    signIn(token);
  } else if (signedIn) {
    closeDialogs();
    signedIn.navigate();
  } else {
    start();
  }
}

restoreTheme();
watchConnection();
session.addEventListener('change', (event) => start(/** @type {CustomEvent<string>} */ (event).detail));
window.addEventListener('hashchange', followAddress);
followAddress();
