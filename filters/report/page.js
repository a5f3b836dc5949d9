// Steps through a schedule by key or click, and marks the current line of the source.
'use strict';

const findings = [...document.querySelectorAll('.finding')];
const source = document.querySelector('aside');
const current = new Map(); // the row at which each finding stands

const rowsOf = (finding) => [...finding.querySelectorAll('.rows a')];
const lineOf = (link) => document.getElementById(link?.getAttribute('href')?.slice(1));

function mark(element, scope) {
  scope.querySelector('.current')?.classList.remove('current');
  element?.classList.add('current');
}

// Scrolls the pane alone, and only if the element is near its edge: the page stays still.
function reveal(element, pane) {
  const outer = pane.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  const margin = Math.min(72, outer.height / 3);
  if (inner.top < outer.top + margin || inner.bottom > outer.bottom - margin)
    pane.scrollTop += inner.top - outer.top - outer.height / 2;
  if (inner.left < outer.left || inner.right > outer.right)
    pane.scrollLeft += inner.left - outer.left - outer.width / 4;
}

function showLine(link) {
  if (!source) return;
  const line = lineOf(link);
  mark(line, source);
  if (line) reveal(line, source);
  source.scrollLeft = 0;
}

function select(finding, index) {
  const rows = rowsOf(finding);
  index = Math.max(0, Math.min(rows.length - 1, index));
  const row = rows[index];
  current.set(finding, index);
  mark(row, finding);
  reveal(row.querySelector('.label'), finding.querySelector('.sequence'));
  finding.querySelector('output').textContent =
    `${index + 1}/${rows.length}: ${row.querySelector('title').textContent}`;
  showLine(row);
}

// From nowhere, forward is the first row and back is the last.
function move(finding, by) {
  select(finding, current.has(finding) ? current.get(finding) + by : by > 0 ? 0 : Infinity);
}

function mostInView() {
  const share = (finding) => {
    const box = finding.querySelector('.sequence').getBoundingClientRect();
    return (Math.min(box.bottom, innerHeight) - Math.max(box.top, 0)) / box.height;
  };
  return findings.reduce((best, finding) => (share(finding) > share(best) ? finding : best));
}

let chosen = null; // the finding last clicked, until the page is scrolled
addEventListener('scroll', () => (chosen = null));

document.addEventListener('click', (event) => {
  const finding = event.target.closest('.finding');
  const control = event.target.closest('button, .finding a, a.site');
  if (!control) return;
  event.preventDefault();
  chosen = finding;
  if (!finding) return showLine(control);
  const rows = rowsOf(finding);
  const { move: by, wait } = control.dataset;
  if (by) move(finding, Number(by));
  else if (wait) select(finding, rows.indexOf(finding.querySelectorAll('.rows .waits')[wait]));
  else select(finding, rows.indexOf(control));
});

document.addEventListener('keydown', (event) => {
  const by = { ArrowLeft: -1, k: -1, ArrowRight: 1, j: 1 }[event.key];
  if (!by || !findings.length || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  move(chosen ?? mostInView(), by);
});

document.body.classList.add('stepping');
for (const stepper of document.querySelectorAll('.stepper')) stepper.hidden = false;
const firstWait = lineOf(document.querySelector('.graph .waits'));
if (firstWait) reveal(firstWait, source);
source?.scrollTo({ left: 0 });
