import {fill, html} from './dom.js';
import {outcomeOf} from './loading.js';
import {ApiError} from './request.js';
import {button, iconButton, notice} from './widgets.js';

/** @param {ApiError} error */
function describeError({message, faults}) {
  if (faults.length === 0) {
    return notice('bad', message);
  }
  const items = faults.map((fault) => html('li', {}, fault.line > 0 && `Line ${fault.line}: `, fault.message));
  return notice('bad', 'The file has faults, and nothing was changed.', html('ul', {}, items));
}

/**
 * Opens a modal form. If `submit` fails, the form stays as it was typed and shows why.
 * @param {object} form
 * @param {string} form.title
 * @param {import('./dom.js').Child} form.content
 * @param {string} form.action The label of the main button, which is returned.
 * @param {boolean} [form.isDestructive]
 * @param {() => Promise<void | 'stay open'>} form.submit
 */
export function openDialog({title, content, action, isDestructive, submit}) {
  const problem = html('div', {role: 'alert'});
  const confirm = html('button', {type: 'submit', class: `button ${isDestructive ? 'danger' : 'primary'}`}, action);
  const cancel = button('Cancel', () => dialog.close());
  cancel.autofocus = Boolean(isDestructive);

  /** @param {Event} event */
  async function onSubmit(event) {
    event.preventDefault();
    if (confirm.hasAttribute('aria-busy')) {
      return;
    }
    fill(problem);
    confirm.setAttribute('aria-busy', 'true');
    const outcome = await outcomeOf(submit());
    confirm.removeAttribute('aria-busy');
    if (outcome instanceof ApiError) {
      fill(problem, describeError(outcome));
      problem.scrollIntoView({block: 'nearest'});
    } else if (outcome !== 'stay open') {
      dialog.close();
    }
  }

  /** @type {HTMLDialogElement} */
  const dialog = html('dialog', {'aria-label': title, 'close': () => dialog.remove()},
      html('form', {submit: onSubmit},
          html('header', {}, html('h2', {}, title), iconButton('close', 'Close', () => dialog.close())),
          html('div', {class: 'dialog-body'}, content, problem),
          html('footer', {}, cancel, confirm)));
  document.body.append(dialog);
  dialog.showModal();
  return confirm;
}

export function closeDialogs() {
  document.querySelectorAll('dialog').forEach((dialog) => dialog.close());
}
