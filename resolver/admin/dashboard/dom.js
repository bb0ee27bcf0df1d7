// The one place that builds elements. A string always becomes a text node, so data can never become markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | (Leaf | Leaf[])[]} Child */

/**
 * A function is a listener for the event of that name, `style` is an object of CSS properties, and an attribute that
 * is false or absent is left out.
 * @typedef {Record<string, string | number | boolean | null | undefined | Record<string, string> |
 *     ((event: any) => unknown)>} Attributes
 */

/** @param {Child[]} children */
function toNodes(children) {
  return children.flat(2).flatMap((child) => {
    if (child === false || child === null || child === undefined) {
      return [];
    }
    return [child instanceof Node ? child : document.createTextNode(String(child))];
  });
}

/**
 * @template {HTMLElement | SVGElement} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value === null || value === undefined) {
      continue;
    }
    if (typeof value === 'function') {
      element.addEventListener(name, value);
    } else if (typeof value === 'object') {
      Object.entries(value).forEach(([property, text]) => element.style.setProperty(property, text));
    } else {
      element.setAttribute(name, value === true ? '' : String(value));
    }
  }
  element.append(...toNodes(children));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return dress(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes = {}, ...children) {
  return dress(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * Replaces an element's children.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...toNodes(children));
}

/**
 * @param {HTMLElement | SVGElement} present
 * @param {HTMLElement | SVGElement} wanted
 */
function copyAttributes(present, wanted) {
  for (const name of new Set([...present.getAttributeNames(), ...wanted.getAttributeNames()])) {
    const value = wanted.getAttribute(name);
    if (value === present.getAttribute(name)) {
      continue;
    }
    if (value === null) {
      present.removeAttribute(name);
    } else if (name === 'style') {
      // The content security policy forbids setting it as an attribute.
      present.style.cssText = value;
    } else {
      present.setAttribute(name, value);
    }
  }
}

/**
 * Makes an element's children look like the given ones with the fewest changes, so that focus, selection and scrolling
 * outlast a refresh. Listeners are not carried over: use onChosen().
 * @param {Element} parent
 * @param {Child[]} children
 */
export function refresh(parent, ...children) {
  const nodes = toNodes(children);
  [...parent.childNodes].slice(nodes.length).forEach((extra) => extra.remove());
  nodes.forEach((wanted, index) => {
    const present = parent.childNodes[index];
    if (!present) {
      parent.append(wanted);
    } else if (present.nodeName !== wanted.nodeName) {
      present.replaceWith(wanted);
    } else if (present instanceof HTMLElement || present instanceof SVGElement) {
      copyAttributes(present, /** @type {typeof present} */ (wanted));
      refresh(present, [...wanted.childNodes]);
    } else if (present.nodeValue !== wanted.nodeValue) {
      present.nodeValue = wanted.nodeValue;
    }
  });
}

/**
 * On each event, passes on an attribute of the nearest element around its target that has one.
 * @param {Element} parent
 * @param {string} type
 * @param {string} attribute
 * @param {(value: ?string) => void} listener
 */
export function onChosen(parent, type, attribute, listener) {
  parent.addEventListener(type, ({target}) => {
    listener(/** @type {Element} */ (target).closest(`[${attribute}]`)?.getAttribute(attribute) ?? null);
  });
}

/**
 * An element of index.html.
 * @param {string} id
 */
export function landmark(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
