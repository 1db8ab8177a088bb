/** Flattens an initialiser, with its designators and left-out braces, into values at offsets. */
import { LIMITS } from '../limits.js';
import { joinedPrefix, stringLiteral } from '../preprocess/literals.js';
import type { Token } from '../preprocess/token.js';
import { fail } from '../report.js';
import type {
  Designator,
  Expression,
  ExpressionOf,
  Initializer,
  InitializerItem,
  InitializerList,
} from '../syntax/ast.js';
import { compatibleUnqualified } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import { INT } from '../types/standard-types.js';
import {
  type ArrayType,
  type BitField,
  type CType,
  hasRuntimeSize,
  isComplete,
  isScalar,
  type Member,
  type RecordType,
  sizeOf,
} from '../types/types.js';
import { integer } from './build.js';
import type { Checker } from './context.js';
import { stringBytes, UNIT_TYPES } from './literals.js';
import { largestObject } from './tags.js';
import type { Expr, InitialValue } from './tree.js';
import { checkConstant, checkValue, convertAssigned } from './values.js';

export interface Initialized {
  /** With an array's length filled in. */
  readonly type: CType;
  readonly values: readonly InitialValue[];
  /** More than the type's where a flexible array member has elements. */
  readonly size: number;
}

interface Part {
  readonly type: CType;
  readonly offset: number;
  readonly bitField?: BitField;
}

/** A place in an aggregate: the index of an element or a member. */
interface Cursor {
  readonly type: ArrayType | RecordType;
  readonly offset: number;
  index: number;
}

/** From a range designator: the values of its last element are repeated this many more times, downwards. */
interface Repetition {
  readonly count: number;
  readonly stride: number;
}

function membersOf(type: RecordType): readonly Member[] {
  return type.definition.layout?.members ?? [];
}

function isExhausted({ type, index }: Cursor): boolean {
  return type.kind === 'array'
    ? typeof type.length === 'number' && index >= type.length
    : index >= membersOf(type).length;
}

function advance(cursor: Cursor): void {
  const { type } = cursor;
  cursor.index = type.kind === 'record' && type.definition.kind === 'union' ? membersOf(type).length : cursor.index + 1;
}

function isCharacterArray(type: CType, node: Initializer): node is ExpressionOf<'string'> {
  if (type.kind !== 'array' || node.kind !== 'string' || type.element.kind !== 'integer') return false;
  return type.element.size === UNIT_TYPES[joinedPrefix(node.tokens)].size;
}

class Flattener {
  readonly values: InitialValue[] = [];
  /** The end of the furthest part reached so far. Only below it can anything be overridden. */
  extent = 0;
  /** The member last initialised in each union, by the union's offset and depth. */
  private readonly unionMembers = new Map<string, Member>();

  constructor(private readonly cx: Checker) {}

  /** Gives the number of elements that an array received. */
  whole(part: Part, node: Initializer): number {
    if (node.kind === 'list') return this.braced(part, node);
    if (isCharacterArray(part.type, node)) return this.string(part, node);
    if (part.type.kind === 'array')
      fail(node.at, `an array of type ${describe(part.type)} needs an initializer in braces`);
    this.store(part, checkValue(this.cx, node));
    return 1;
  }

  private store({ type, offset, bitField }: Part, value: Expr): void {
    this.values.push({
      kind: 'value',
      offset,
      bitField,
      value: convertAssigned(this.cx, value, type, 'an initializer'),
    });
    if (!bitField) this.reach(offset + sizeOf(type));
    else this.reach(offset + Math.ceil((bitField.bitOffset + bitField.width) / 8));
  }

  private reach(end: number): void {
    this.extent = Math.max(this.extent, end);
  }

  private forget({ type, offset }: Part, always = false): void {
    if (always || offset < this.extent) this.values.push({ kind: 'zero', offset, size: sizeOf(type) });
  }

  private string({ type, offset }: Part, node: ExpressionOf<'string'>): number {
    const literal = stringLiteral(node.tokens);
    const all = stringBytes(literal);
    const room = isComplete(type) ? sizeOf(type) : all.length;
    if (room < all.length - UNIT_TYPES[literal.prefix].size)
      this.cx.reporter.warning(node.at, 'the string is too long for the array');
    this.values.push({ kind: 'bytes', offset, bytes: all.subarray(0, room) });
    this.reach(offset + room);
    return literal.units.length + 1;
  }

  private braced(part: Part, { at, items }: InitializerList): number {
    const { type, offset } = part;
    const [first] = items;
    if (type.kind !== 'array' && type.kind !== 'record') {
      if (first?.designators.length) fail(first.designators[0].at, `${describe(type)} has no parts to designate`);
      if (items.length > 1) this.excess(items[1].value.at);
      if (first) return this.whole(part, first.value);
      this.store(part, integer(at, INT, 0));
      return 1;
    }
    if (items.length === 1 && first.designators.length === 0 && isCharacterArray(type, first.value)) {
      return this.string(part, first.value);
    }
    const root: Cursor = { type, offset, index: 0 };
    const cursors = [root];
    let count = 0;
    for (const item of items) count = Math.max(count, this.item(cursors, item) + 1);
    if (type.kind === 'array') this.reach(offset + count * sizeOf(type.element));
    return count;
  }

  private excess(at: Token): void {
    this.cx.reporter.warning(at, 'excess elements in the initializer');
  }

  /** Gives the index in the outermost aggregate that the item went to, or -1. */
  private item(cursors: Cursor[], { designators, value: node }: InitializerItem): number {
    const start = this.values.length;
    const repetitions = designators.length > 0 ? this.designate(cursors, designators) : [];
    let checked: Expr | undefined;
    for (;;) {
      if (!this.settle(cursors)) {
        this.excess(node.at);
        return -1;
      }
      const cursor = cursors[cursors.length - 1];
      const part = this.partAt(cursor);
      if (node.kind === 'list' || isCharacterArray(part.type, node)) {
        if (!isScalar(part.type)) this.forget(part, repetitions.length > 0);
        this.whole(part, node);
      } else {
        checked = this.valueFor(part.type, node, checked);
        if (
          !checked ||
          ((part.type.kind === 'array' || part.type.kind === 'record') &&
            !compatibleUnqualified(part.type, checked.type))
        ) {
          this.enter(cursors, part, node.at);
          continue;
        }
        this.store(part, checked);
      }
      const index = cursors[0].index;
      advance(cursor);
      for (const repetition of repetitions.reverse()) this.repeat(start, repetition, node.at);
      return index;
    }
  }

  /** A string is not made an object while it may yet turn out to fill an array. */
  private valueFor(type: CType, node: Expression, checked: Expr | undefined): Expr | undefined {
    return checked ?? (node.kind === 'string' && !isScalar(type) ? undefined : checkValue(this.cx, node));
  }

  /** Leaves the aggregates that are full; false if the outermost one is. */
  private settle(cursors: Cursor[]): boolean {
    while (isExhausted(cursors[cursors.length - 1])) {
      if (cursors.length === 1) return false;
      cursors.pop();
      advance(cursors[cursors.length - 1]);
    }
    return true;
  }

  private enter(cursors: Cursor[], { type, offset }: Part, at: Token): void {
    if (type.kind !== 'array' && type.kind !== 'record') fail(at, `${describe(type)} has no parts to designate`);
    const parent = cursors[cursors.length - 1].type;
    if (parent.kind === 'array' && sizeOf(type) === 0) fail(at, `${describe(type)} is empty and takes no value`);
    cursors.push({ type, offset, index: 0 });
  }

  private partAt({ type, offset, index }: Cursor): Part {
    if (type.kind === 'array') return { type: type.element, offset: offset + index * sizeOf(type.element) };
    const member = membersOf(type)[index];
    if (type.definition.kind === 'union') {
      const key = `${offset} ${type.definition.layout?.depth}`;
      if (this.unionMembers.get(key) !== member) this.forget({ type, offset });
      this.unionMembers.set(key, member);
    }
    return { type: member.type, offset: offset + member.offset, bitField: member.bitField };
  }

  private designate(cursors: Cursor[], designators: readonly Designator[]): Repetition[] {
    cursors.length = 1;
    const repetitions: Repetition[] = [];
    const deeper = (at: Token): void => this.enter(cursors, this.partAt(cursors[cursors.length - 1]), at);
    designators.forEach((designator, position) => {
      const { at } = designator;
      if (position > 0) deeper(at);
      const { type } = cursors[cursors.length - 1];
      if (designator.kind === 'index') {
        repetitions.push(...this.designateElement(cursors[cursors.length - 1], designator));
        return;
      }
      const path = type.kind === 'record' ? type.definition.layout?.paths.get(at.image) : undefined;
      (path ?? fail(at, `${describe(type)} has no member named '${at.image}'`)).forEach((member, depth) => {
        if (depth > 0) deeper(at);
        const cursor = cursors[cursors.length - 1];
        if (cursor.type.kind === 'record') cursor.index = membersOf(cursor.type).indexOf(member);
      });
    });
    return repetitions;
  }

  private designateElement(cursor: Cursor, node: Designator & { kind: 'index' }): Repetition[] {
    const { type } = cursor;
    if (type.kind !== 'array') fail(node.at, `${describe(type)} is not an array`);
    const first = Number(checkConstant(this.cx, node.first, 'an index'));
    const last = node.last ? Number(checkConstant(this.cx, node.last, 'an index')) : first;
    const stride = sizeOf(type.element);
    const length = typeof type.length === 'number' ? type.length : largestObject(this.cx) / Math.max(1, stride);
    if (first < 0 || last < first || last >= length) fail(node.at, `the index is outside ${describe(type)}`);
    cursor.index = last;
    return last > first ? [{ count: last - first, stride }] : [];
  }

  private repeat(start: number, { count, stride }: Repetition, at: Token): void {
    const model = this.values.slice(start);
    if (this.values.length + count * Math.max(1, model.length) > LIMITS.initializerValues) {
      fail(at, `the initializer has more values than the limit of ${LIMITS.initializerValues}`);
    }
    for (let copy = 1; copy <= count; copy++) {
      for (const value of model) this.values.push({ ...value, offset: value.offset - copy * stride });
    }
  }
}

export function checkInitializer(cx: Checker, declared: CType, node: Initializer, isStatic: boolean): Initialized {
  if (hasRuntimeSize(declared)) fail(node.at, 'a variable-length array cannot have an initializer');
  if (!isComplete(declared) && declared.kind !== 'array')
    fail(node.at, `cannot initialize an object of type ${describe(declared)}`);
  const flattener = new Flattener(cx);
  const count = flattener.whole({ type: declared, offset: 0 }, node);
  const type = declared.kind === 'array' && declared.length === undefined ? { ...declared, length: count } : declared;
  if (flattener.extent > sizeOf(type) && !isStatic)
    fail(node.at, 'only a static object can initialize a flexible array member');
  return { type, values: flattener.values, size: Math.max(sizeOf(type), flattener.extent) };
}
