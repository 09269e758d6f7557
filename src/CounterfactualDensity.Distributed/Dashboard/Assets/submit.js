import { call, upload } from './api.js';

// A study that is refused can be corrected without sending its data again.
const uploaded = new WeakMap();
const mostStudyBytes = 1 << 20;
const megabytes = bytes => `${Math.ceil(bytes / (1 << 20)).toLocaleString('en')} MB`;

export function wireSubmit(form, access) {
  const field = id => form.querySelector(`#${id}`);
  const message = form.querySelector('.message');
  let isBusy = false;

  async function send(file) {
    if (file.size > access.most_upload_bytes) throw new Error(`The data file has ${megabytes(file.size)}, and this coordinator takes at most ${megabytes(access.most_upload_bytes)}.`);
    // A browser refuses to read a file that has changed since it was chosen. Its earlier upload must not stand in for it.
    await file.slice(0, 1).arrayBuffer().catch(() => {
      field('data-file').value = '';
      throw new Error(`${file.name} has changed, or cannot be read. Choose it again.`);
    });
    field('uploading').hidden = false;
    if (!uploaded.has(file)) uploaded.set(file, await upload(file, share => field('upload').value = share));
    return uploaded.get(file);
  }

  async function run(study, file) {
    const data = file && await send(file);
    return `#/runs/${(await call('POST', 'runs', { study, data })).id}`;
  }

  async function schedule(study, file) {
    if (file) throw new Error('A schedule reads its data afresh for each run, so it cannot use an upload. Clear the data file, and name a location under data: that the coordinator can read.');
    return `#/schedules/${(await call('POST', `schedules?replace=${field('replace').checked}`, { study })).name}`;
  }

  field('clear-data').onclick = () => { field('data-file').value = ''; };
  // Otherwise choosing the same file after an edit would not load it.
  field('study-file').onclick = ({ target }) => { target.value = ''; };
  field('study-file').onchange = async ({ target: { files: [file] } }) => {
    const isTooLarge = file?.size > mostStudyBytes;
    message.textContent = isTooLarge ? `${file.name} is too large to be a study file. Data goes under Data file.` : '';
    if (file && !isTooLarge) field('study').value = await file.text();
  };

  form.onsubmit = async event => {
    event.preventDefault();
    // Disabling the button instead would take the focus from it.
    if (isBusy) return;
    form.ariaBusy = isBusy = true;
    message.textContent = '';
    try {
      const page = await (event.submitter === field('add-schedule') ? schedule : run)(field('study').value, field('data-file').files[0]);
      // The next study must not run on this one's data by oversight.
      field('data-file').value = '';
      if (form.isConnected) location.hash = page;
    } catch (error) {
      message.textContent = error.status === 401 ? 'The key is no longer accepted. Sign out, and sign in with the new one.' : error.message;
      message.scrollIntoView({ block: 'nearest' });
    } finally {
      form.ariaBusy = isBusy = false;
      field('uploading').hidden = true;
    }
  };
}
