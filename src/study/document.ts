/** Reads a versioned YAML or JSON document against a schema, and points at the place of whatever is wrong. */
import * as v from 'valibot';
import { isMap, isNode, isScalar, parseDocument } from 'yaml';
import { type InputError, inputError } from '../support/diagnostics.js';
import { nearestName } from '../support/nearest-name.js';
import { lineOf, type SourceText } from '../support/source-text.js';

export const DOCUMENT_VERSION = 1;

export type Path = readonly (string | number)[];

function errorAtOffset({ file, text }: SourceText, offset: number, message: string): InputError {
  const lines = text.slice(0, offset).split('\n');
  const position = { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
  return inputError(message, position, lineOf(text, position.line));
}

/** Points at the key or item that a path leads to, or at as much of the path as exists. */
export function errorAtPath(source: SourceText, path: Path, message: string): InputError {
  const document = parseDocument(source.text);
  for (let length = path.length; length > 0; length--) {
    const parent = document.getIn(path.slice(0, length - 1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path[length - 1]))?.key
      : document.getIn(path.slice(0, length), true);
    if (isNode(node) && node.range) return errorAtOffset(source, node.range[0], message);
  }
  return errorAtOffset(source, 0, message);
}

function parse(source: SourceText, what: string): unknown {
  try {
    // Far quicker than YAML on a large baseline.
    return JSON.parse(source.text);
  } catch {
    const document = parseDocument(source.text, { prettyErrors: false });
    const [problem] = document.errors;
    if (problem) throw errorAtOffset(source, problem.pos[0], `this is not a ${what}: ${problem.message}`);
    try {
      return document.toJS();
    } catch (error) {
      throw errorAtOffset(source, 0, `this is not a ${what}: ${(error as Error).message}`);
    }
  }
}

/** An object that takes no other keys than these. */
export function fields<const Entries extends v.ObjectEntries>(entries: Entries) {
  return v.strictObject(entries, ({ expected, input, received }) => {
    if (expected === 'never')
      return `no such key; the nearest is '${nearestName(String(input), Object.keys(entries))}'`;
    return expected === 'Object' ? `expected keys and values, not ${received}` : 'this key is missing';
  });
}

export const wholeNumber = (least: number) => v.pipe(v.number(), v.safeInteger(), v.minValue(least));

/** Of a union's branches, the one that got furthest has the most to say. */
function deepest(issue: v.BaseIssue<unknown>): { path: Path; message: string } {
  const path = (issue.path ?? []).map(({ key }) => key as string | number);
  const inner = (issue.issues ?? []).map(deepest).sort((a, b) => b.path.length - a.path.length)[0];
  if (inner?.path.length) return { path: [...path, ...inner.path], message: inner.message };
  return { path, message: issue.message.replace(/^Invalid [\w ]+: Expected (.*) but received/, 'expected $1, not') };
}

/** `what` names the kind of document. Throws an `InputError`. */
export function readDocument<Schema extends v.GenericSchema>(
  source: SourceText,
  what: string,
  schema: Schema,
): v.InferOutput<Schema> {
  const content = parse(source, what);
  if (typeof content !== 'object' || content === null || !('version' in content)) {
    throw errorAtOffset(source, 0, `this is not a ${what}: it has no 'version'`);
  }
  if (content.version !== DOCUMENT_VERSION) {
    const message = `this ${what} has version ${JSON.stringify(content.version)}; epicc reads version ${DOCUMENT_VERSION}`;
    throw errorAtPath(source, ['version'], message);
  }
  const result = v.safeParse(schema, content, { abortEarly: true });
  if (result.success) return result.output;
  const { path, message } = deepest(result.issues[0]);
  throw errorAtPath(source, path, `in this ${what}, '${path.join('.')}': ${message}`);
}
