/** What every HTML report shares: markup in which users' text stays text, and one self-contained page, light and dark. */

/** Text that is already HTML. Only `html` makes it, so a plain string is always escaped. */
class Markup {
  constructor(readonly text: string) {}
}

export type { Markup };

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Safe between tags and inside a quoted attribute. Control characters and unpaired surrogates become U+FFFD. */
export function escapeHtml(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|\p{Cs}/gu, '\ufffd').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(render).join('') : escapeHtml(String(content));
}

/** A template tag for HTML and SVG. Lists are joined, and `false` and `undefined` leave nothing. */
export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(''));
}

const SERIES_COLOURS = [
  ['#1f6fd0', '#6cb0ff'],
  ['#d9660b', '#ffa657'],
  ['#16875a', '#56d39a'],
  ['#b13f9e', '#e88ad9'],
  ['#997a00', '#e3c94d'],
  ['#0b8ea3', '#52d2e6'],
  ['#c9303c', '#ff7f88'],
  ['#6b57c9', '#ab9cff'],
] as const;

/** A CSS colour for the nth series or stage, which follows the page's scheme. */
export function seriesColour(index: number): string {
  return `var(--series-${index % SERIES_COLOURS.length})`;
}

function seriesVariables(scheme: 0 | 1): string {
  return SERIES_COLOURS.map((pair, index) => `--series-${index}: ${pair[scheme]};`).join(' ');
}

const STYLE = `
:root { color-scheme: light dark; --page: #fff; --panel: #f5f7fa; --ink: #1b2330; --faint: #5b6676; --rule: #d9dee6;
  --accent: #1f6fd0; --good: #137a4f; --bad: #c22733; ${seriesVariables(0)} }
@media (prefers-color-scheme: dark) {
  :root { --page: #11151c; --panel: #1a202a; --ink: #e4e9f1; --faint: #9aa6b6; --rule: #323b49;
    --accent: #6cb0ff; --good: #56d39a; --bad: #ff7f88; ${seriesVariables(1)} }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 1.5rem; max-width: 78rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0 0 .25rem; }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem; }
h3 { font-size: 1rem; margin: 0 0 .25rem; }
a { color: var(--accent); }
code, pre { font: 13px/1.45 ui-monospace, monospace; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .2rem .7rem; border-bottom: 1px solid var(--rule); text-align: left; }
th { color: var(--faint); font-weight: 600; }
summary { cursor: pointer; }
svg text { fill: var(--ink); font-size: 12px; }
.number { text-align: right; }
.faint { color: var(--faint); }
.good { color: var(--good); }
.bad { color: var(--bad); }
.panel { background: var(--panel); border: 1px solid var(--rule); border-radius: 8px; padding: .75rem 1rem; }
.scrolls { overflow-x: auto; }
`;

export interface Page {
  readonly title: string;
  readonly body: Content;
  /** The report's own CSS and JavaScript. Neither is escaped, so neither may hold a user's text. */
  readonly style?: string;
  readonly script?: string;
}

/** The page's policy forbids it to fetch anything. */
export function htmlPage({ title, body, style = '', script }: Page): string {
  const policy = `default-src 'none'; style-src 'unsafe-inline'${script ? "; script-src 'unsafe-inline'" : ''}`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${title}</title>
<style>${new Markup(STYLE + style)}</style>
</head>
<body>
${body}
${script && html`<script>${new Markup(script)}</script>`}
</body>
</html>
`.text;
}
