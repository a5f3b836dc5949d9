// Appended to a report by report-html.bats. Acts as a reader would, and notes what the page shows.
const seen = [];
const note = (name, value) => seen.push(`${name}: ${value}`);
const line = () => document.querySelector('aside .current')?.id;
const press = (key) => document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
const click = (element) => element.dispatchEvent(new MouseEvent('click', { bubbles: true, cancelable: true }));
const all = (selector) => [...document.querySelectorAll(selector)];

note('lanes', all('.heads text').map((head) => head.lastChild.data).slice(0, 2));
note('right', [1, 2, 3].map(() => (press('ArrowRight'), line())));
note('left', (press('ArrowLeft'), line()));
note('said', document.querySelector('output').textContent.replace(/^\d+\/\d+: /, ''));
note('button', (click(all('button')[0]), line()));
note('graph', (click(all('.graph a')[1]), line()));
note('row', (click(all('.rows .waits')[2]), line()));

const row = document.querySelector('.rows .current .label').getBoundingClientRect();
const pane = document.querySelector('.sequence').getBoundingClientRect();
note('in view', row.top >= pane.top && row.bottom <= pane.bottom);
note('planted', all('b, #planted').length);
note('comment', document.querySelector('#L1-6 .c').textContent.includes('</' + 'script><b id="planted">&amp; ]]>'));
note('page', getComputedStyle(document.body).backgroundColor);
document.body.textContent = `\n${seen.join('\n')}\n`;
