/**
 * What runs in the browser. `data-op` names an operation, `data-line` a source line, and `data-ends` the operations at
 * the ends of an edge. It is a string so that neither the compiler nor the bundler rewrites it.
 */
export const SCHEDULE_SCRIPT = `
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const statusLine = document.getElementById('status');
const subjectOf = (event) => event.target.closest('[data-op], [data-line]');
let pinned = null;

function matchesOf({ dataset: { op, line } }) {
  if (!op) return all('[data-line="' + line + '"]');
  return all('[data-op="' + op + '"], [data-ends~="' + op + '"], .source [data-line="' + line + '"]');
}

// Scrolls the pane alone; scrollIntoView would move the page from under the pointer.
function reveal(element, always) {
  const pane = element.closest('.pane');
  const [inner, outer] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (always || inner.top < outer.top || inner.bottom > outer.bottom) pane.scrollTop += inner.top - outer.top - outer.height / 4;
  if (pane.querySelector('svg, table') && (inner.left < outer.left || inner.right > outer.right)) {
    pane.scrollLeft += inner.left - outer.left - outer.width / 2;
  }
}

function light(subject) {
  for (const element of all('.lit')) element.classList.remove('lit');
  const matches = subject ? matchesOf(subject) : [];
  for (const element of matches) element.classList.add('lit');
  const about = subject?.dataset.op && matches.find(({ dataset }) => dataset.about)?.dataset.about;
  statusLine.textContent = about || '';
  statusLine.hidden = !about;
  for (const pane of subject ? all('.pane') : []) {
    const first = !pane.contains(subject) && pane.querySelector('.lit:not(.edge, .use)');
    if (first) reveal(first, false);
  }
}

function pin(subject) {
  pinned = subject === pinned ? null : subject;
  light(subject);
}

function showLoop() {
  const articles = all('article');
  const wanted = location.hash || document.querySelector('nav .pipelined')?.hash;
  const chosen = articles.find(({ id }) => '#' + id === wanted) ?? articles[0];
  if (!chosen) return;
  for (const article of articles) article.hidden = article !== chosen;
  for (const link of all('nav a')) link.ariaCurrent = link.hash === '#' + chosen.id ? 'page' : null;
  const code = document.querySelector('[data-for~="' + chosen.id + '"]');
  chosen.querySelector('.code-slot').append(code);
  pin(null);
  const start = '[data-line="' + chosen.dataset.start + '"]';
  const kernel = code.querySelector('.assembly [data-op^="' + chosen.id + '-"]');
  for (const element of [code.querySelector('.source ' + start), kernel ?? code.querySelector('.assembly ' + start)]) {
    if (element) reveal(element, true);
  }
}

function aimPictures() {
  for (const picture of all('.picture')) {
    const focus = ['.node.lit', '.node.critical', '.node'].map((kind) => picture.querySelector(kind)).find(Boolean);
    if (focus) reveal(focus, true);
  }
}

function show() {
  showLoop();
  aimPictures();
}

for (const type of ['mouseover', 'focusin']) addEventListener(type, (event) => pinned || light(subjectOf(event)));
addEventListener('click', (event) => event.target.closest('label') || pin(subjectOf(event)));
addEventListener('keydown', (event) => event.key === 'Escape' && pin(null));
addEventListener('change', aimPictures);
addEventListener('hashchange', show);
show();
`;
