import {html} from './dom.js';
import {signIn} from './session.js';
import {field, notice} from './widgets.js';

/** @param {string} problem Why the last token was given up, if it was not the user's wish. */
export function signInView(problem) {
  document.title = 'Sign in · trihop';
  const input = html('input', {type: 'password', name: 'token', required: true, autocomplete: 'current-password'});
  /** @param {Event} event */
  const submit = (event) => {
    event.preventDefault();
    signIn(input.value.trim());
  };
  return html('main', {class: 'sign-in'},
      html('form', {class: 'card', submit},
          html('img', {src: 'logo.svg', alt: '', width: 44, height: 44}),
          html('h1', {}, 'Sign in to trihop'),
          html('div', {role: 'alert'}, problem && notice('bad', problem)),
          field('Token', input),
          html('button', {type: 'submit', class: 'button primary'}, 'Sign in'),
          html('p', {class: 'muted'}, 'To make a token, run ', html('code', {}, 'trihop token add NAME'),
              ' on any node.')));
}
