// Light or dark. The page follows the system until the user picks the other one.

const storageKey = 'trihop.theme';

export function restoreTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(storageKey) ?? '';
}

export function toggleTheme() {
  const [usual, other] = matchMedia('(prefers-color-scheme: dark)').matches ? ['dark', 'light'] : ['light', 'dark'];
  if ((localStorage.getItem(storageKey) ?? usual) === usual) {
    localStorage.setItem(storageKey, other);
  } else {
    localStorage.removeItem(storageKey);
  }
  restoreTheme();
}
