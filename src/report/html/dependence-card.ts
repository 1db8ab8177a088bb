/** A kernel's dependence graph, with the critical recurrence marked. */
import type { ModuloEdge } from '../../schedule/modulo-problem.js';
import type { DrawGraph, PictureEdge } from './graph-picture.js';
import { operationId, operationMarks, type PageKernel } from './kernel-marks.js';
import { html, type Markup } from './page.js';
import { card, plural } from './parts.js';

/** Up to here, a graph has room for labels and for every edge. */
export const SMALL_GRAPH = 40;
const FEW_ORDERINGS = 12;
/** Layout takes too long beyond these. */
const MAX_NODES = 700;
const MAX_EDGES = 1500;

const keyOf = ({ from, to, distance }: ModuloEdge): string => `${from} ${to} ${distance}`;

/** Of the edges between two operations at one distance: the critical one, else a value's, else the longest. */
function distinctEdges({ problem, bounds }: PageKernel): ModuloEdge[] {
  const byRank = problem.edges.toSorted(
    (a, b) => Number(a.value !== undefined) - Number(b.value !== undefined) || a.latency - b.latency,
  );
  return [...new Map([...byRank, ...bounds.criticalCycle].map((edge) => [keyOf(edge), edge])).values()];
}

/** Edges that only keep an order can be quadratic in number. Where they are many, those with slack are left out. */
function shownEdges(kernel: PageKernel, edges: readonly ModuloEdge[], critical: ReadonlySet<ModuloEdge>): ModuloEdge[] {
  const { ii, times } = kernel.schedule;
  const isOrdering = (edge: ModuloEdge): boolean => edge.value === undefined && !critical.has(edge);
  const isTight = ({ from, to, latency, distance }: ModuloEdge): boolean =>
    times[to] + distance * ii === times[from] + latency;
  if (edges.filter(isOrdering).length <= FEW_ORDERINGS) return [...edges];
  return edges.filter((edge) => !isOrdering(edge) || isTight(edge));
}

function pictureEdge(kernel: PageKernel, edge: ModuloEdge, isCritical: boolean): PictureEdge {
  const { from, to, latency, distance, value } = edge;
  const classes = [isCritical && 'critical', distance > 0 && 'carried', value === undefined && 'ordering'];
  return {
    from,
    to,
    label: kernel.operations.length > SMALL_GRAPH ? undefined : `${latency}${distance > 0 ? `, +${distance}` : ''}`,
    classes: classes.filter(Boolean).join(' '),
    marks: html`data-ends="${operationId(kernel, from)} ${operationId(kernel, to)}"`,
    backward: distance > 0 && from !== to && kernel.schedule.times[to] <= kernel.schedule.times[from],
    heavy: isCritical,
  };
}

export function dependenceCard(kernel: PageKernel, draw: DrawGraph, width: number): Markup {
  const { operations, bounds } = kernel;
  const critical = new Set(bounds.criticalCycle);
  const all = distinctEdges(kernel);
  const edges = shownEdges(kernel, all, critical);
  if (operations.length > MAX_NODES || edges.length > MAX_EDGES) {
    const size = `${plural(operations.length, 'operation')} and ${plural(edges.length, 'edge')}`;
    return card('Dependences', `${size} are too many to draw.`, undefined, width);
  }
  const onCycle = new Set(bounds.criticalCycle.map(({ from }) => from));
  const picture = draw({
    description: 'The dependence graph',
    direction: 'TB',
    nodes: operations.map(({ name }, index) => ({
      lines: [name],
      classes: onCycle.has(index) ? 'critical' : '',
      marks: operationMarks(kernel, index),
    })),
    edges: edges.map((edge) => pictureEdge(kernel, edge, critical.has(edge))),
  });
  const note = [
    critical.size > 0 && html`<b class="bad">Red</b> is the recurrence that sets RecMII. `,
    'Dashed edges reach a later iteration; pale ones only keep an order. ',
    operations.length <= SMALL_GRAPH && 'Labels are latency, +distance. ',
    edges.length < all.length && `Not drawn: ${plural(all.length - edges.length, 'ordering edge')} with slack.`,
  ];
  return card('Dependences', note, picture, width);
}
