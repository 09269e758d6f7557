// Requests to the coordinator. Addresses are relative, so that a proxy may serve it under any path.

const keyName = 'cfdensity-key';

export const key = {
  get: () => sessionStorage.getItem(keyName),
  set: value => sessionStorage.setItem(keyName, value),
  forget: () => sessionStorage.removeItem(keyName),
};

// The status is 0 when nothing answered.
export class Refusal extends Error {
  constructor(status, body) {
    super(status === 0 ? 'The coordinator cannot be reached.' : detailIn(body) ?? `The coordinator, or a proxy before it, answered with status ${status}.`);
    this.status = status;
  }

  get mayPass() {
    return this.status === 0 || this.status >= 500;
  }
}

function detailIn(body) {
  try {
    return JSON.parse(body).detail;
  } catch {
    return null;
  }
}

const authorization = () => key.get() ? { Authorization: `Bearer ${key.get()}` } : {};

export async function request(path, { headers, ...options } = {}) {
  let response, body;
  try {
    response = await fetch(path, { ...options, headers: { ...headers, ...authorization() } });
    body = await response.blob();
  } catch {
    throw new Refusal(0);
  }
  if (!response.ok && response.status !== 304) throw new Refusal(response.status, await body.text());
  return { body, isUnchanged: response.status === 304, version: response.headers.get('ETag') };
}

export async function call(method, path, content) {
  const sent = content && { headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(content) };
  const { body } = await request(`api/v1/${path}`, { method, ...sent });
  return body.size > 0 ? JSON.parse(await body.text()) : null;
}

// Only XMLHttpRequest reports how far an upload has come.
export function upload(file, onProgress) {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open('POST', `api/v1/uploads?name=${encodeURIComponent(file.name)}`);
    for (const header of Object.entries({ 'Content-Type': 'application/octet-stream', ...authorization() })) sending.setRequestHeader(...header);
    sending.upload.onprogress = event => onProgress(event.loaded / event.total);
    sending.onloadend = () => sending.status === 200 ? resolve(JSON.parse(sending.responseText).location) : reject(new Refusal(sending.status, sending.responseText));
    sending.send(file);
  });
}
