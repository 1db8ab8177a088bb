/** The style of the loop, schedule and pipeline pages, beyond every page's. `--c` is an element's stage colour. */
export const SCHEDULE_STYLE = `
:root { --stage-lightness: .6; --lit: #ffd84a; --on-lit: #1b1600; --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace; }
@media (prefers-color-scheme: dark) { :root { --stage-lightness: .76; } }
body { max-width: 92rem; padding-bottom: 4rem; }
h1 { font-size: 1.35rem; margin-bottom: .75rem; }
h1 span, h2 span { font-size: .95rem; font-weight: 400; margin-left: .4rem; }
h2 { margin: 1rem 0 0; }
h4 { font: 600 13px/1.5 system-ui, sans-serif; margin: .5rem 0 .15rem; }
h4 span { font-weight: 400; }
p { margin: 0; }
code, pre { font-family: var(--mono); font-size: 12px; }
article { scroll-margin-top: 100vh; }
nav { display: flex; flex-wrap: wrap; gap: .35rem; max-height: 7.5rem; overflow-y: auto; }
nav a { padding: .15rem .7rem; border: 1px solid var(--rule); border-radius: 1rem; color: var(--faint);
  font-size: 13px; text-decoration: none; }
nav a.pipelined { color: var(--ink); }
nav a:hover { border-color: var(--accent); }
nav a[aria-current] { background: var(--accent); border-color: var(--accent); color: var(--page); }
#status { position: fixed; left: 50%; bottom: .75rem; transform: translateX(-50%); width: max-content; max-width: 94vw;
  padding: .4rem 1rem; border-radius: 8px; background: var(--ink); color: var(--page); font: 13px/1.4 var(--mono);
  white-space: pre-wrap; pointer-events: none; z-index: 3; }

.figures { display: flex; flex-wrap: wrap; gap: .5rem 2.2rem; margin: .7rem 0 1rem; }
.figures div { display: flex; flex-direction: column-reverse; }
.figures dd { margin: 0; font-size: 1.7rem; font-weight: 650; line-height: 1.15; }
.figures div:first-child dd { color: var(--accent); }
.figures dt { color: var(--faint); font-size: 13px; }
.cards { display: grid; grid-template-columns: repeat(12, minmax(0, 1fr)); gap: .9rem; margin-top: .7rem; }
.card { grid-column: span var(--width); padding: .75rem 1rem 1rem; background: var(--panel);
  border: 1px solid var(--rule); border-radius: 10px; }
.card header { margin-bottom: .6rem; }
.card header h3 { margin: 0; }
.card header p { font-size: 13px; }
.pane { overflow: auto; max-height: 36rem; scrollbar-width: thin; }
[data-op], [data-line] { cursor: pointer; }

.meter { display: block; height: 4px; border-radius: 4px; background: var(--rule); overflow: hidden; }
.meter i { display: block; height: 100%; background: var(--faint); }
.meter.critical i, .critical .meter i { background: var(--bad); }
.meter.achieved i { background: var(--accent); }
.bounds { display: grid; grid-template-columns: auto 1fr auto; gap: .25rem .7rem; align-items: center; font-size: 13px; }
.bounds .meter { height: 10px; }
.bounds small { grid-column: 1 / -1; margin: -.35rem 0 .25rem; color: var(--faint); font-size: 12px; }
.bounds b { text-align: right; }
.limit, .advice { margin-top: .7rem; font-size: 14px; }
.advice { padding-left: .6rem; border-left: 3px solid var(--good); }
.recurrence { max-height: 11rem; margin: .5rem 0 0; padding: 0; list-style: none; border-left: 3px solid var(--bad); }
.recurrence li { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 .6rem;
  padding: 0 .4rem 0 .6rem; }
.recurrence small { opacity: .75; }

svg { display: block; }
svg text { dominant-baseline: central; text-anchor: middle; pointer-events: none; }
.overlap { width: 100%; }
.overlap .band { fill: var(--page); }
.overlap .stage { fill: var(--c); opacity: .2; }
.overlap .cell rect { fill: var(--c); }
.overlap .cell text { fill: var(--page); font: 600 10px var(--mono); }
.overlap .steady { fill: none; stroke: var(--ink); stroke-width: 1.5; }
.overlap .rule { stroke: var(--rule); }
.overlap .tick { fill: var(--faint); font-size: 11px; text-anchor: start; }
.overlap .phase { fill: var(--faint); }
.overlap .strong { fill: var(--ink); font-weight: 600; }

.code { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: .7rem; }
.code .pane { max-height: 24rem; background: var(--page); border: 1px solid var(--rule); border-radius: 6px;
  font: 12px/1.5 var(--mono); white-space: pre; tab-size: 8; }
.code .pane > div { width: max-content; min-width: 100%; padding: .2rem 0; }
.code h4 { padding: 0 .7rem; }
.code .pane > div > div { display: flex; padding-right: .7rem; border-left: 4px solid transparent; }
.code i { flex: none; width: 3.2em; margin-right: 1em; font-style: normal; text-align: right; opacity: .6; user-select: none; }
.code .quiet { color: var(--faint); }
.code .assembly > div > [data-op] { border-color: var(--c); background: color-mix(in srgb, var(--c) 14%, transparent); }

.reservations { width: 100%; font-size: 12px; white-space: nowrap; }
.reservations th, .reservations td { padding: 2px 4px; text-align: center; }
.reservations thead th { position: sticky; top: 0; padding-bottom: 5px; background: var(--panel); color: var(--ink); z-index: 1; }
.reservations thead th.critical { color: var(--bad); }
.reservations th:first-child { width: 3rem; color: var(--faint); }
.reservations small { color: var(--faint); font-weight: 400; }
.reservations.even { table-layout: fixed; }
.reservations.even th { overflow: hidden; text-overflow: ellipsis; }
.tally { width: 5rem; color: var(--faint); }
.chip { display: block; padding: 0 5px; border-radius: 4px; font: 12px/20px var(--mono);
  background: color-mix(in srgb, var(--c) 24%, var(--page)); box-shadow: inset 3px 0 var(--c); }
.chip sub { margin-left: 3px; font-size: 9px; line-height: 0; }
.chip.held { background: none; outline: 1px dashed var(--c); outline-offset: -1px; box-shadow: none; }
.latencies { display: flex; flex-wrap: wrap; gap: .25rem; margin-top: .9rem; font-size: 13px; }
.latencies span { width: 100%; }
.latencies s, .latencies b { min-width: 1.7rem; border: 1px solid; border-radius: 4px; text-align: center; color: var(--good); }
.latencies s { color: var(--bad); border-color: transparent; background: color-mix(in srgb, var(--bad) 14%, transparent); }

.zoom { display: block; width: max-content; margin: -.4rem 0 .2rem auto; color: var(--faint); font-size: 13px; cursor: pointer; }
.graph { width: min(100%, var(--w) * 1.3); max-height: 35rem; margin: auto; }
.zoom:has(:checked) + .pane .graph { width: var(--w); height: var(--h); max-height: none; }
.graph text { font-family: var(--mono); }
.node rect { fill: color-mix(in srgb, var(--c) 24%, var(--page)); stroke: var(--c); }
.node.critical rect { stroke: var(--bad); stroke-width: 2.5; }
.edge { color: var(--faint); }
.edge path { fill: none; stroke: currentColor; }
.edge polygon, .edge text { fill: currentColor; font-size: 11px; }
.edge.carried path { stroke-dasharray: 5 3; }
.edge.ordering:not(.critical, .lit) { opacity: .45; }
.dense .edge:not(.critical, .lit) { opacity: .35; }
.edge.critical { color: var(--bad); stroke-width: 2.5; }

.lives h4 { position: sticky; top: 0; background: var(--panel); z-index: 2; }
.life { display: grid; grid-template-columns: minmax(6rem, 15rem) minmax(45%, 1fr) 2rem 2rem; gap: .5rem; align-items: center;
  padding: 0 .3rem; line-height: 18px; }
.life code { overflow: hidden; font-size: 11px; text-overflow: ellipsis; white-space: nowrap; }
.life small { font-size: 11px; text-align: right; }
.track { position: relative; height: 18px; background: linear-gradient(90deg, var(--rule) 1px, transparent 1px) 0 0 / max(4px, var(--ii)); }
.track i { position: absolute; border-radius: 5px; background: var(--c); }
.track .bar { top: 6px; height: 6px; min-width: 2px; }
.track .use { top: 4px; width: 10px; height: 10px; margin-left: -5px; border: 1.5px solid var(--panel); }

.chip.lit, .life.lit, .recurrence .lit, .code .pane > div > div.lit { background: var(--lit); color: var(--on-lit); }
.overlap .lit rect, .node.lit rect { fill: var(--lit); stroke: var(--ink); stroke-width: 1.5; }
.overlap .cell.lit text, .node.lit text { fill: var(--on-lit); }
.edge.lit { stroke-width: 3; }
.edge.lit:not(.critical) { color: var(--accent); stroke-width: 2; }
.track .use.lit { background: var(--lit); border-color: var(--ink); transform: scale(1.4); z-index: 1; }

@media (max-width: 62rem) {
  .card { grid-column: span 12; }
  .cards { column-gap: 0; }
  .code { grid-template-columns: minmax(0, 1fr); }
}
`;
