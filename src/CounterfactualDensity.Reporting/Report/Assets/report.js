'use strict';

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Cells of numbers carry a data-key. Those without a number go last, in either direction.
function sortBy(table, header) {
  const direction = header.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
  all('[aria-sort]', table).forEach(other => other.removeAttribute('aria-sort'));
  header.setAttribute('aria-sort', direction > 0 ? 'ascending' : 'descending');
  const collator = new Intl.Collator('en', { numeric: true });
  const rows = [...table.tBodies[0].rows].sort((first, second) => {
    const [a, b] = [first.cells[header.cellIndex], second.cells[header.cellIndex]];
    if (!('key' in a.dataset)) return direction * collator.compare(a.textContent, b.textContent);
    if (!a.dataset.key || !b.dataset.key) return !a.dataset.key - !b.dataset.key;
    return direction * (a.dataset.key - b.dataset.key);
  });
  table.tBodies[0].append(...rows);
}

function addFilter(table) {
  const input = element('input', { type: 'search', placeholder: 'outcome, subgroup or status' });
  input.oninput = () => {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const row of table.tBodies[0].rows) {
      const text = [0, 1, 2, row.cells.length - 1].map(index => row.cells[index].textContent).join(' ').toLowerCase();
      row.hidden = !words.every(word => text.includes(word));
    }
  };
  table.parentElement.before(element('label', { className: 'filter' }, 'Filter', input));
}

// A range for each line that a text takes on screen, since SVG does not wrap.
function lines(text) {
  const byTop = new Map();
  for (const { 0: word, index } of text.data.matchAll(/\S+/g)) {
    const range = new Range();
    range.setStart(text, index);
    range.setEnd(text, index + word.length);
    const top = Math.round(range.getBoundingClientRect().top);
    if (byTop.has(top)) byTop.get(top).setEnd(text, range.endOffset);
    else byTop.set(top, range);
  }
  return byTop.values();
}

// A figure as it is on screen, in plain SVG that a drawing program can edit: no style sheet, percentages or stretching.
function standalone(figure) {
  const origin = figure.getBoundingClientRect();
  const bottom = figure.querySelector('.x-title').getBoundingClientRect().bottom;
  const make = (parent, tag, attributes) => {
    const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    return parent ? parent.appendChild(made) : made;
  };
  const paint = source => Object.fromEntries(['fill', 'fill-opacity', 'stroke', 'stroke-opacity', 'stroke-width', 'stroke-dasharray', 'stroke-linejoin']
    .map(name => [name, getComputedStyle(source).getPropertyValue(name).replaceAll('px', '')]));
  const [width, height] = [Math.ceil(origin.width), Math.ceil(bottom - origin.top + 4)];
  const root = make(null, 'svg', { width, height, viewBox: `0 0 ${width} ${height}`, 'font-family': 'Arial, Helvetica, sans-serif' });
  make(root, 'rect', { width, height, fill: '#fff' });

  for (const svg of all('.key svg, .plot > svg', figure)) {
    const box = svg.getBoundingClientRect();
    const frame = make(root, 'svg', { x: box.left - origin.left, y: box.top - origin.top, width: box.width, height: box.height });
    const [across, down] = svg.closest('.plot') ? [box.width / 1000, box.height / 1000] : [1, 1];
    for (const path of all('path', svg).filter(path => getComputedStyle(path).display !== 'none')) {
      const d = path.getAttribute('d').replace(/(-?\d+) ?(-?\d+)/g, (_, x, y) => ` ${(x * across).toFixed(3)} ${(y * down).toFixed(3)}`);
      make(frame, 'path', { d, ...paint(path) });
    }
  }
  for (const circle of all('circle', figure)) {
    const box = circle.getBoundingClientRect();
    make(root, 'circle', { cx: box.left + box.width / 2 - origin.left, cy: box.top + box.height / 2 - origin.top, r: circle.getAttribute('r'), ...paint(circle) });
  }
  for (const label of all('figcaption, .key li, .x-title, .y-title, text', figure).filter(label => label.lastChild)) {
    const style = getComputedStyle(label);
    const anchor = label.matches('.x-title') ? 'middle' : style.textAnchor;
    for (const line of lines(label.lastChild)) {
      const box = line.getBoundingClientRect();
      const x = box.left - origin.left + box.width * { start: 0, middle: 0.5, end: 1 }[anchor];
      const y = box.top - origin.top + parseFloat(style.fontSize);
      make(root, 'text', { x, y, 'text-anchor': anchor, 'font-size': style.fontSize, 'font-weight': style.fontWeight, fill: '#1b2026' }).append(line.toString());
    }
  }
  return new XMLSerializer().serializeToString(root);
}

function save(figure) {
  const href = URL.createObjectURL(new Blob([standalone(figure)], { type: 'image/svg+xml' }));
  const download = figure.querySelector('figcaption').textContent.toLowerCase().replace(/[^a-z0-9]+/g, '-') + '.svg';
  element('a', { href, download }).click();
}

for (const table of all('table.sortable')) {
  for (const header of all('thead th', table)) {
    header.append(element('button', { onclick: () => sortBy(table, header) }, ...header.childNodes));
  }
}
all('table.list').filter(table => table.rows.length > 12).forEach(addFilter);
for (const figure of all('figure')) {
  figure.append(element('button', { className: 'save', title: 'Save this figure as SVG', onclick: () => save(figure) }, 'SVG'));
}

// Paper cannot be unfolded.
addEventListener('beforeprint', () => {
  const closed = all('details:not([open])');
  closed.forEach(details => details.open = true);
  addEventListener('afterprint', () => closed.forEach(details => details.open = false), { once: true });
});
