// Signs in, shows the page that the address names, and keeps it up to date.
import { change, download } from './actions.js';
import { call, key, request } from './api.js';
import { patch } from './patch.js';
import { wireSubmit } from './submit.js';

const [main, nav, session, trouble] = ['main', 'nav', '#session', '#trouble'].map(selector => document.querySelector(selector));
const address = /^#\/(?<path>(?<section>runs|schedules|uploads|submit)(?:\/[\w-][\w.-]*)?)(?<report>\/report)?(?<query>\?[^#]*)?$/;
const template = id => document.getElementById(id).content.cloneNode(true);
const retrySeconds = 5;

let access = null;
let shownPath = null;
// Stands for the latest visit to a page. An answer to an earlier one is dropped.
let visit = null;
// Kept, so that a look at another page does not lose a half-written study.
let submitPage = null;

function show(path, content) {
  if (path === shownPath) {
    const hadFocus = main.contains(document.activeElement);
    patch(main, content);
    if (hadFocus && !main.contains(document.activeElement)) focusHeading();
    return;
  }
  shownPath = path;
  main.replaceChildren(content);
  document.title = `${main.querySelector('h1').textContent} - cfdensity`;
  scrollTo(0, 0);
  // Whoever has tabbed elsewhere while the page loaded keeps their place.
  if ([document.body, visit?.focusedAtStart].includes(document.activeElement)) focusHeading();
}

function focusHeading() {
  const heading = main.querySelector('h1');
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
}

function clear() {
  shownPath = null;
  main.replaceChildren();
}

function setAccess(granted) {
  access = granted;
  nav.hidden = !granted;
  session.hidden = !granted || !key.get();
  document.getElementById('who').textContent = granted ? `${granted.name}, ${granted.role === 'admin' ? 'admin' : `team ${granted.team}`}` : '';
  document.body.classList.toggle('may-write', granted?.can_write === true);
}

function askForKey() {
  const wasRefused = key.get() !== null;
  key.forget();
  setAccess(null);
  visit = null;
  trouble.textContent = '';
  if (shownPath !== 'sign-in') show('sign-in', template('sign-in'));
  const [form, input, message] = ['form', 'input', '.message'].map(selector => main.querySelector(selector));
  message.textContent = wasRefused ? 'The coordinator does not accept that key.' : '';
  input.focus();
  input.select();
  form.onsubmit = event => {
    event.preventDefault();
    // No header can carry other characters, and no key has them.
    key.set(input.value.trim().replace(/[^!-~]/g, ' ') || ' ');
    open();
  };
}

function showSubmit() {
  if (!submitPage) {
    submitPage = document.createElement('div');
    submitPage.append(template('submit'));
    wireSubmit(submitPage.querySelector('form'), access);
  }
  clear();
  show('submit', submitPage);
}

async function showReport(run, mine) {
  const file = `${run}/files/report.html`;
  const report = await (await request(`api/v1/${file}`)).body.text();
  if (mine !== visit) return;
  const page = template('report');
  page.querySelector('a').href = `#/${run}`;
  page.querySelector('button').dataset.download = file;
  // The sandbox gives the frame an origin that cannot be named.
  page.querySelector('iframe').addEventListener('load', ({ target }) => target.contentWindow.postMessage(report, '*'), { once: true });
  clear();
  show(file, page);
}

// Returns the seconds until the page should be fetched again, or 0 for never.
async function showFetched(path, query, mine) {
  const answer = await request(`dashboard/pages/${path}${query}`, { headers: mine.version && { 'If-None-Match': mine.version } });
  const page = Object.assign(document.createElement('template'), { innerHTML: await answer.body.text() });
  if (mine !== visit) return 0;
  mine.version = answer.version;
  // Updating in place would keep what was typed into the filter, whatever the new address says.
  if (path === 'runs' && !mine.isShown) clear();
  mine.isShown = true;
  if (!answer.isUnchanged) show(path, page.content);
  return Number(main.firstElementChild.dataset.refresh);
}

async function load(mine) {
  if (mine !== visit) return;
  const { path, section, report, query = '' } = (address.exec(location.hash) ?? address.exec('#/runs')).groups;
  for (const link of nav.children) link.ariaCurrent = link.hash === `#/${section}` ? 'page' : null;
  let seconds = 0;
  try {
    if (!access) {
      const granted = await call('GET', 'access');
      if (mine !== visit) return;
      setAccess(granted);
    }
    if (section === 'submit') showSubmit();
    else if (report) await showReport(path, mine);
    else seconds = await showFetched(path, query, mine);
    if (mine === visit && mine.hasFailed) [trouble.textContent, mine.hasFailed] = ['', false];
  } catch (error) {
    if (mine !== visit) return;
    complain(error, error.mayPass ? ' Trying again.' : '');
    mine.hasFailed = true;
    if (error.mayPass) seconds = retrySeconds;
    // What is on screen must not pass for the page that was asked for.
    if (access && (!error.mayPass || shownPath !== path)) clear();
  }
  // A hidden tab gets no animation frames, so it asks for nothing.
  if (seconds > 0) setTimeout(() => requestAnimationFrame(() => load(mine)), seconds * 1000);
}

function complain(error, remedy = '') {
  if (error.status === 401) askForKey();
  else if (trouble.textContent !== error.message + remedy) trouble.textContent = error.message + remedy;
}

function open() {
  trouble.textContent = '';
  document.querySelector('dialog').close();
  load(visit = { focusedAtStart: document.activeElement });
}

main.addEventListener('click', async ({ target }) => {
  const { download: file, method, rerun, then } = target.dataset;
  try {
    if (rerun) location.hash = `#/runs/${(await call('POST', `runs/${rerun}/rerun`)).id}`;
    if (file) await download(file);
    if (!method || !await change(target)) return;
    if (then) location.hash = then;
    else open();
  } catch (error) {
    complain(error);
    trouble.scrollIntoView({ block: 'nearest' });
  }
});

main.addEventListener('submit', event => {
  if (event.target.id !== 'filter') return;
  event.preventDefault();
  location.hash = `#/runs?${new URLSearchParams([...new FormData(event.target)].filter(([, value]) => value))}`;
});

main.addEventListener('change', ({ target }) => {
  if (target.id !== 'analysis') return;
  const query = new URLSearchParams(location.hash.split('?')[1]);
  query.set('analysis', target.value);
  location.replace(`#/${shownPath}?${query}`);
});

document.getElementById('sign-out').onclick = () => {
  key.forget();
  submitPage = null;
  askForKey();
};

addEventListener('hashchange', open);
open();
