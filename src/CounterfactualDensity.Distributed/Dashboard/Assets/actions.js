// What the buttons of a page do. The page says it in their data attributes.
import { call, request } from './api.js';

export async function download(path) {
  const href = URL.createObjectURL((await request(`api/v1/${path}`)).body.slice(0, undefined, 'application/octet-stream'));
  Object.assign(document.createElement('a'), { href, download: path.split('/').pop() }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Asks first, if the button has a question. True if the change was made.
export async function change(button) {
  const { method, path, question } = button.dataset;
  if (question && !await isConfirmed(question, button)) return false;
  await call(method, path);
  return true;
}

async function isConfirmed(question, button) {
  const dialog = document.querySelector('dialog');
  const [text, keep, confirm] = ['#question', '#keep', '#confirm'].map(selector => dialog.querySelector(selector));
  text.textContent = question;
  confirm.textContent = button.textContent;
  keep.onclick = () => dialog.close();
  confirm.onclick = () => dialog.close('confirmed');
  dialog.returnValue = '';
  dialog.showModal();
  // The event of an earlier closing can come late.
  await new Promise(resolve => dialog.onclose = () => dialog.open || resolve());
  return dialog.returnValue === 'confirmed';
}
