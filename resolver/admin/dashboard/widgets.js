// The small parts that several views share. controls.css styles them.

import {html, landmark} from './dom.js';
import {icon} from './icons.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./icons.js').IconName} IconName */
/** @typedef {'good' | 'warning' | 'bad' | 'accent' | 'plain'} Tone */

const toastLifetime = 5000;

/** Long enough that a word being typed is one search. */
const typingPause = 200;

/**
 * @param {string} label
 * @param {() => unknown} click
 * @param {{icon?: IconName, kind?: 'primary' | 'danger', disabled?: boolean}} options
 */
export function button(label, click, options = {}) {
  return html('button', {type: 'button', class: `button ${options.kind ?? ''}`, disabled: options.disabled, click},
      options.icon && icon(options.icon), label);
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} click
 */
export function iconButton(name, label, click) {
  return html('button', {'type': 'button', 'class': 'icon-button', 'aria-label': label, 'title': label, click},
      icon(name));
}

/**
 * @param {string} text
 * @param {Tone} tone
 */
export const pill = (text, tone = 'plain') => html('span', {class: `pill ${tone}`}, text);

/**
 * @param {Tone} tone
 * @param {Child[]} content
 */
export const notice = (tone, ...content) => html('div', {class: `notice ${tone}`}, ...content);

/**
 * A bar whose number is written next to it.
 * @param {number} fraction
 */
export const meter = (fraction) =>
  html('span', {class: 'meter', style: {'--filled': `${(100 * fraction).toFixed()}%`}});

/**
 * @param {string} className
 * @param {string} title
 * @param {Child} aside Goes beside the title.
 * @param {Child[]} content
 */
export function card(className, title, aside, ...content) {
  return html('section', {'class': `card ${className}`, 'aria-label': title},
      html('div', {class: 'card-head'}, html('h2', {}, title), aside), ...content);
}

/**
 * What stands where content would be.
 * @param {IconName} name
 * @param {string} title
 * @param {Child} explanation
 * @param {Child} [action]
 */
export function placeholder(name, title, explanation, action) {
  return html('div', {class: 'placeholder', role: 'status'},
      icon(name), html('strong', {}, title), html('p', {}, explanation), action);
}

/**
 * @param {string} className
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
export function table(className, headings, rows) {
  return html('table', {class: className},
      html('thead', {}, html('tr', {}, headings.map((text) => html('th', {scope: 'col'}, html('span', {}, text))))),
      html('tbody', {}, rows.map((cells) => html('tr', {}, cells.map((cell) => html('td', {}, cell))))));
}

/** For names and record data, which a phone must not correct. */
export const verbatim = {autocomplete: 'off', autocapitalize: 'none', spellcheck: 'false'};

/**
 * @param {string} label
 * @param {Element} control
 * @param {Child} [hint]
 */
export function field(label, control, hint) {
  return html('label', {class: 'field'}, html('span', {}, label), control, hint && html('small', {}, hint));
}

/**
 * @param {string} label
 * @param {(text: string) => void} search
 */
export function searchBox(label, search) {
  let timer = 0;
  const input = html('input', {'type': 'search', 'aria-label': label, 'placeholder': label, ...verbatim});
  input.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(() => search(input.value.trim()), typingPause);
  });
  return html('div', {class: 'search'}, icon('search'), input);
}

/**
 * @param {string} message
 * @param {IconName} name
 */
export function toast(message, name = 'check') {
  const element = html('div', {class: 'toast'}, icon(name), message);
  landmark('toasts').append(element);
  setTimeout(() => element.remove(), toastLifetime);
}
