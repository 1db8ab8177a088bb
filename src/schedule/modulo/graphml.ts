/** Reads a scheduling problem from HatScheT's two files: a GraphML dependence graph and an XML resource model. */
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import type { ReservationTable, Resource } from '../../machine/machine.js';
import { type InputError, inputError } from '../../support/diagnostics.js';
import { unknownNameMessage } from '../../support/nearest-name.js';
import { lineOf, type SourceText } from '../../support/source-text.js';
import type { ModuloEdge, ModuloProblem } from '../modulo-problem.js';
import { buildGraph } from './graph.js';

const MAX_CYCLES = 10_000;
const MAX_BLOCKING_TIME = 1024;
const MAX_NODES = 20_000;
const MAX_UNITS = 1_000_000_000;
const SHOWN_NODES = 12;

class XmlFile {
  readonly root: XmlElement;

  constructor(private readonly source: SourceText) {
    // XML allows nothing before its declaration, but editors and here-documents put blank lines there.
    const text = source.text.replace(/^\s*<\?xml\s[^>]*>/, (head) => head.replace(/[^\n]/g, ' '));
    try {
      const { root } = parseXml(text, { includeOffsets: true });
      if (!root) throw this.errorAt(0, 'the file holds no XML element');
      this.root = root;
    } catch (error) {
      if (error instanceof RangeError) throw this.errorAt(0, 'the XML nests too deeply');
      if (!(error instanceof XmlError)) throw error;
      throw this.errorAt(
        error.pos,
        `malformed XML: ${error.message.replace(/ \(line \d+, column[^$]*/, '').split('\n')[0]}`,
      );
    }
  }

  errorAt(offset: number, message: string): InputError {
    const { file, text } = this.source;
    const lines = text.slice(0, offset).split('\n');
    const position = { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
    return inputError(message, position, lineOf(text, lines.length));
  }

  /** In document order, whatever their namespace prefix or case. */
  elements(name: string, within = this.root): XmlElement[] {
    const found: XmlElement[] = [];
    for (const stack = [within]; stack.length > 0; ) {
      const [element] = stack.splice(-1);
      if (element.name.replace(/.*:/, '').toLowerCase() === name) found.push(element);
      for (const child of element.children.toReversed()) if (child instanceof XmlElement) stack.push(child);
    }
    return found;
  }

  attribute(element: XmlElement, name: string): string {
    const value: string | undefined = element.attributes[name];
    if (value === undefined) throw this.errorAt(element.start, `<${element.name}> needs the attribute '${name}'`);
    return value.trim();
  }

  integer(element: XmlElement, what: string, text: string, least: number, most: number): number {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.errorAt(
      element.start,
      `${what} is '${text.slice(0, 40)}'; it must be a whole number, ${least} to ${most}`,
    );
  }
}

interface Operator {
  readonly latency: number;
  readonly limit: number;
  readonly blockingTime: number;
}

function readOperators(file: XmlFile): Map<string, Operator> {
  const operators = new Map<string, Operator>();
  for (const element of file.elements('resource')) {
    const name = file.attribute(element, 'name');
    if (operators.has(name)) throw file.errorAt(element.start, `resource '${name}' is defined twice`);
    operators.set(name, {
      latency: file.integer(element, 'the latency', file.attribute(element, 'latency'), 0, MAX_CYCLES),
      limit: file.integer(element, 'the limit', file.attribute(element, 'limit'), -1, MAX_UNITS),
      blockingTime: file.integer(
        element,
        'the blocking time',
        element.attributes.blockingTime ?? '1',
        0,
        MAX_BLOCKING_TIME,
      ),
    });
  }
  if (operators.size === 0) throw file.errorAt(file.root.start, 'this is no resource model: it has no <Resource>');
  return operators;
}

/** Reads an element's `<data>` by name. Graph editors write keys such as `d0`, and declare names and defaults. */
function dataReader(file: XmlFile): (element: XmlElement, name: string) => string | undefined {
  const keys = file.elements('key');
  const nameOf = (key: XmlElement): string => key.attributes['attr.name'] ?? key.attributes.id;
  const names = new Map(keys.map((key) => [key.attributes.id, nameOf(key)]));
  const defaults = new Map(keys.map((key) => [nameOf(key), file.elements('default', key).at(0)?.text]));
  return (element, name) => {
    const data = file.elements('data', element).find(({ attributes: { key } }) => (names.get(key) ?? key) === name);
    return (data?.text ?? defaults.get(name))?.trim();
  };
}

/** Some cycle of edges that all have distance 0. */
function cycleWithinIteration(size: number, edges: readonly ModuloEdge[]): ModuloEdge[] | undefined {
  const within = edges.filter(({ distance }) => distance === 0);
  const { outgoing, componentOf } = buildGraph(size, within);
  const isInner = ({ from, to }: ModuloEdge): boolean => componentOf[from] === componentOf[to];
  const walk = new Map<number, ModuloEdge>();
  for (let edge = within.find(isInner); edge; edge = outgoing[edge.to].find(isInner)) {
    walk.set(edge.from, edge);
    if (walk.has(edge.to)) return [...walk.values()].slice([...walk.keys()].indexOf(edge.to));
  }
  return undefined;
}

interface Node {
  readonly index: number;
  readonly operator: string;
  readonly latency: number;
}

function readNodes(file: XmlFile, operators: ReadonlyMap<string, Operator>): Map<string, Node> {
  const dataOf = dataReader(file);
  const nodes = new Map<string, Node>();
  for (const element of file.elements('node')) {
    const refuse = (message: string): InputError => file.errorAt(element.start, message);
    const id = file.attribute(element, 'id');
    if (nodes.has(id)) throw refuse(`node '${id}' is defined twice`);
    if (nodes.size === MAX_NODES) throw refuse(`a graph may have at most ${MAX_NODES} nodes`);
    const name = dataOf(element, 'uses_resource');
    if (name === undefined) throw refuse(`node '${id}' has no 'uses_resource'`);
    const operator = operators.get(name);
    if (!operator) throw refuse(`node '${id}' uses ${unknownNameMessage('resource', name, operators.keys())}`);
    if (operator.limit === 0) throw refuse(`node '${id}' uses resource '${name}', whose limit is 0`);
    nodes.set(id, { index: nodes.size, operator: name, latency: operator.latency });
  }
  if (nodes.size === 0) throw file.errorAt(file.root.start, 'this is no dependence graph: it has no <node>');
  return nodes;
}

function readEdges(file: XmlFile, nodes: ReadonlyMap<string, Node>): ModuloEdge[] {
  const dataOf = dataReader(file);
  const elements = file.elements('edge');
  const edges = elements.map((element): ModuloEdge => {
    const [source, target] = ['source', 'target'].map((end) => {
      const id = file.attribute(element, end);
      const node = nodes.get(id);
      if (!node)
        throw file.errorAt(element.start, `the edge's ${end} is ${unknownNameMessage('node', id, nodes.keys())}`);
      return node;
    });
    const extra = file.integer(element, 'the delay', dataOf(element, 'delay') ?? '0', -MAX_CYCLES, MAX_CYCLES);
    const distance = file.integer(element, 'the distance', dataOf(element, 'distance') ?? '0', 0, MAX_CYCLES);
    const value = dataOf(element, 'deptype') === 'Precedence' ? undefined : source.index;
    return { from: source.index, to: target.index, latency: source.latency + extra, distance, value };
  });
  const cycle = cycleWithinIteration(nodes.size, edges);
  if (!cycle) return edges;
  const ids = [...nodes.keys()];
  const shown = [
    ...cycle.slice(0, SHOWN_NODES).map(({ from }) => ids[from]),
    cycle.length > SHOWN_NODES ? '…' : ids[cycle[0].from],
  ];
  throw file.errorAt(
    elements[edges.indexOf(cycle[0])].start,
    `a dependence cycle has distance zero: ${shown.join(' → ')}`,
  );
}

/** Operations are named by their nodes' ids. Throws an `InputError`. */
export function readGraphProblem(graph: SourceText, resourceModel: SourceText): ModuloProblem {
  const graphFile = new XmlFile(graph);
  const operators = readOperators(new XmlFile(resourceModel));
  const nodes = readNodes(graphFile, operators);
  const used = new Set([...nodes.values()].map(({ operator }) => operator));
  const resources: Resource[] = [];
  const tables = new Map<string, ReservationTable[]>();
  for (const [name, { limit, blockingTime }] of operators) {
    if (limit < 0 || !used.has(name)) continue;
    const resource = resources.push({ name, count: limit }) - 1;
    // As in HatScheT, a limited resource is busy for a cycle even with a blocking time of 0.
    tables.set(name, [Array.from({ length: Math.max(1, blockingTime) }, (_, cycle) => ({ resource, cycle }))]);
  }
  const operations = [...nodes].map(([name, { operator }]) => ({ name, alternatives: tables.get(operator) ?? [[]] }));
  return { resources, operations, edges: readEdges(graphFile, nodes) };
}
