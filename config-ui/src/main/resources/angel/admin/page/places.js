// @ts-check
// Places on the drive. One travels in the history entry's state, since a name in the address would stay in the
// browser's list of visited pages after it was erased.
import { h } from './dom.js';

/** @typedef {{path: string, at: string | null, deleted: boolean}} Place */

/** @param {string} folder @param {string} name */
export const within = (folder, name) => `${folder.replace(/\/$/, '')}/${name}`;

/** @returns {Place} */
export const currentPlace = () => ({ path: '/', at: null, deleted: false, ...history.state });

/** @param {Partial<Place>} place */
export function goTo(place) {
  history.pushState(place, '', '#/files');
  dispatchEvent(new PopStateEvent('popstate'));
}

/** @param {Partial<Place>} place @param {...import('./dom.js').Child} label */
export function folderLink(place, ...label) {
  const onclick = (/** @type {Event} */ event) => {
    event.preventDefault();
    goTo(place);
  };
  return h('a', { href: '#/files', onclick }, label);
}
