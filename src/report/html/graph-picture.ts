/** Draws a directed graph as SVG. Graphviz is told only the sizes of things, so no user's text passes through DOT. */
import { type Content, html, type Markup } from './page.js';
import { rounded } from './parts.js';

export interface PictureNode {
  readonly lines: readonly string[];
  readonly classes?: string;
  readonly marks?: Markup;
}

export interface PictureEdge {
  readonly from: number;
  readonly to: number;
  readonly label?: string;
  readonly classes?: string;
  readonly marks?: Markup;
  /** Whether it runs against the flow of the picture. */
  readonly backward?: boolean;
  /** Whether to keep it short and straight. */
  readonly heavy?: boolean;
}

export interface Picture {
  readonly description: string;
  readonly nodes: readonly PictureNode[];
  readonly edges: readonly PictureEdge[];
  readonly direction: 'TB' | 'LR';
}

export type DrawGraph = (picture: Picture) => Markup;

/** The part of Graphviz's `json0` output that is used. */
interface Layout {
  readonly bb: string;
  readonly objects?: readonly { readonly name: string; readonly pos: string }[];
  readonly edges?: readonly { readonly id: string; readonly pos?: string; readonly lp?: string }[];
}

type Point = readonly [x: number, y: number];

const POINTS_PER_INCH = 72;
const CHARACTER_WIDTH = 7.3;
const LINE_HEIGHT = 14;
const MARGIN = 6;
const LONGEST_LABEL = 40;
/** More nodes than these need room between their ranks, to tell the edges apart. */
const FEW_NODES = 40;
/** A larger picture could not be read if it were shrunk to fit, so it starts at full size. */
const LARGEST_FITTED: Point = [2200, 1000];

function shortened(text: string): string {
  const characters = [...text];
  return characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join('')}…` : text;
}

function sizeOf({ lines }: PictureNode): Point {
  const longest = Math.max(...lines.map((line) => shortened(line).length));
  return [longest * CHARACTER_WIDTH + 14, lines.length * LINE_HEIGHT + 8];
}

/** A backward edge is laid out reversed, which keeps it beside the path that it closes. */
function dotOf({ nodes, edges, direction }: Picture): string {
  const nodeLines = nodes.map((node, index) => {
    const [width, height] = sizeOf(node).map((points) => rounded(points / POINTS_PER_INCH, 3));
    return `${index} [width=${width} height=${height}]`;
  });
  const edgeLines = edges.map(({ from, to, label, backward, heavy }, index) => {
    const room = label ? ` label="${'0'.repeat(shortened(label).length + 1)}"` : '';
    const ends = backward ? `${to} -> ${from} [dir=back` : `${from} -> ${to} [`;
    return `${ends} id=${index} weight=${heavy ? 8 : 1}${room}]`;
  });
  return `digraph {
graph [rankdir=${direction} nodesep=0.16 ranksep=${nodes.length > FEW_NODES ? 0.6 : 0.28} nslimit=4 mclimit=0.5]
node [shape=box fixedsize=true label=""]
edge [fontname=Courier fontsize=11 arrowsize=0.7]
${[...nodeLines, ...edgeLines].join('\n')}
}`;
}

/** Graphviz's y axis points up. */
function pointOf(text: string): Point {
  const [x, y] = text.split(',').slice(-2).map(Number);
  return [rounded(x, 1), rounded(-y, 1)];
}

function arrowhead([tipX, tipY]: Point, [x, y]: Point): Markup {
  const [dx, dy] = [0.42 * (tipY - y), 0.42 * (x - tipX)];
  const corners = [tipX, tipY, x + dx, y + dy, x - dx, y - dy].map((value) => rounded(value, 1));
  return html`<polygon points="${corners.join(' ')}"/>`;
}

/** A spline is its arrow's tip, marked `e` for the end or `s` for the start, and then its control points. */
function edgeShape({ label, classes, marks }: PictureEdge, spline: string, labelAt: string | undefined): Markup {
  const [tip, ...controls] = spline.trim().split(/\s+/);
  const points = controls.map(pointOf);
  const [x, y] = pointOf(labelAt ?? '0,0');
  return html`<g class="edge ${classes}" ${marks}><path d="M${points[0].join(' ')}C${points.slice(1).flat().join(' ')}"/>${[
    arrowhead(pointOf(tip), points[tip.startsWith('s') ? 0 : points.length - 1]),
    label && html`<text x="${x}" y="${y}">${shortened(label)}</text>`,
  ]}</g>\n`;
}

function nodeShape(node: PictureNode, [x, y]: Point): Markup {
  const [width, height] = sizeOf(node).map((size) => rounded(size, 1));
  const top = y - ((node.lines.length - 1) * LINE_HEIGHT) / 2;
  const texts: Content = node.lines.map(
    (line, index) => html`<text x="${x}" y="${rounded(top + index * LINE_HEIGHT, 1)}">${shortened(line)}</text>`,
  );
  const corner = html`x="${rounded(x - width / 2, 1)}" y="${rounded(y - height / 2, 1)}"`;
  return html`<g class="node ${node.classes}" ${node.marks}><rect ${corner} width="${width}" height="${height}" rx="5"/>${texts}</g>\n`;
}

function svgOf({ description, nodes, edges }: Picture, layout: Layout): Markup {
  const [width, height] = layout.bb
    .split(',')
    .slice(2)
    .map((size) => Math.ceil(Number(size)) + 2 * MARGIN);
  const isLarge = width > LARGEST_FITTED[0] || height > LARGEST_FITTED[1];
  return html`<div class="picture"><label class="zoom"><input type="checkbox"${isLarge && ' checked'}> Full size</label><div class="pane">
<svg class="graph${nodes.length > FEW_NODES && ' dense'}" role="img" aria-label="${description}" style="--w:${width}px;--h:${height}px" viewBox="${-MARGIN} ${MARGIN - height} ${width} ${height}">
${layout.edges?.map(({ id, pos, lp }) => pos && edgeShape(edges[Number(id)], pos, lp))}
${layout.objects?.map(({ name, pos }) => nodeShape(nodes[Number(name)], pointOf(pos)))}</svg></div></div>`;
}

export async function loadGraphviz(): Promise<DrawGraph> {
  const viz = await (await import('@viz-js/viz')).instance();
  return (picture) => {
    const { output, errors } = viz.render(dotOf(picture), { format: 'json0' });
    if (output !== undefined) return svgOf(picture, JSON.parse(output));
    return html`<p class="bad">Graphviz could not lay this graph out: ${errors.map(({ message }) => message).join('; ')}</p>`;
  };
}
