// @ts-check
// Talks to the node. The session is kept for this origin alone, port included.

const SESSION = 'angel-session';

/** A request that the node turned down, or, with status 0, did not answer. */
export class Refused extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

const unreachable = () => new Refused('Angel does not answer. Check that it is running, then try again.', 0);

const authorization = () => `Bearer ${localStorage.getItem(SESSION)}`;

export const hasSession = () => localStorage.getItem(SESSION) !== null;

export const forgetSession = () => localStorage.removeItem(SESSION);

/** @param {string} method @param {string} path @param {object} [body] @returns {Promise<any>} */
async function call(method, path, body) {
  let response, answer;
  try {
    response = await fetch(path, {
      method,
      headers: { Authorization: authorization(), 'Content-Type': 'application/json' },
      body: body && JSON.stringify(body),
      // A node that has hung must not leave an old "safe" standing.
      signal: method === 'GET' ? AbortSignal.timeout(20_000) : undefined,
    });
    answer = await response.json();
  } catch {
    throw unreachable();
  }
  if (!response.ok) throw new Refused(answer.error, response.status);
  return answer;
}

/** @param {string} route */
export const get = (route) => call('GET', `/api/${route}`);

/** @param {string} route @param {object} body */
export const post = (route, body = {}) => call('POST', `/api/${route}`, body);

/** @param {string} code */
export async function signIn(code) {
  localStorage.setItem(SESSION, (await call('POST', '/session', { code })).token);
}

export async function signOut() {
  await call('DELETE', '/session');
  forgetSession();
}

/**
 * Not through fetch, which cannot tell how far it has got.
 * @param {string} path @param {File} file @param {(sent: number) => void} progress @returns {Promise<void>}
 */
export function upload(path, file, progress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('PUT', '/api/files/content');
    request.responseType = 'json';
    request.setRequestHeader('Authorization', authorization());
    request.setRequestHeader('Angel-Path', encodeURIComponent(path));
    request.setRequestHeader('Angel-Modified', String(Math.round(file.lastModified)));
    request.upload.onprogress = (event) => progress(event.loaded);
    request.onerror = () => reject(new Refused('It could not be read, or Angel did not take it to the end. The drive is as it was.', 0));
    request.onload = () =>
      request.status === 200 ? resolve() : reject(request.response ? new Refused(request.response.error, request.status) : unreachable());
    request.send(file);
  });
}

/** @param {string} url @param {string} name empty to take the server's */
export function save(url, name = '') {
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
}

/** @param {string} path @param {string | null} at */
export async function download(path, at) {
  save((await post('files/download', { path, at })).url);
}
