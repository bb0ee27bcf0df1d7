// The token. It lasts as long as the browser's tab, and is sent only in the Authorization header.

const storageKey = 'trihop.token';

/** Tells of 'change', with the reason for a sign-out as its detail. */
export const session = new EventTarget();

export const currentToken = () => sessionStorage.getItem(storageKey);

/** @param {string} token */
export function signIn(token) {
  sessionStorage.setItem(storageKey, token);
  session.dispatchEvent(new CustomEvent('change', {detail: ''}));
}

export function signOut(reason = '') {
  sessionStorage.removeItem(storageKey);
  session.dispatchEvent(new CustomEvent('change', {detail: reason}));
}

/** Returns the token of a link that ends in #token=..., and takes it out of the address bar. */
export function takeTokenFromLink() {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token !== null) {
    history.replaceState(null, '', location.pathname + location.search);
  }
  return token;
}
