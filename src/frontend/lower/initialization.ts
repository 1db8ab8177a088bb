/** Gives automatic variables their storage and their first values. */
import { intConstant } from '../../lcode/builder.js';
import type { Operand } from '../../lcode/ir.js';
import { endOf, ImageWriter } from '../check/static-image.js';
import type { Expr, InitialValue, StmtOf, Variable } from '../check/tree.js';
import { UNSIGNED, UNSIGNED_CHAR, UNSIGNED_SHORT } from '../types/standard-types.js';
import { alignAt, type CType, hasQualifier, isScalar, RESTRICT, sizeOf, VOLATILE } from '../types/types.js';
import { clearBlock, copyBlock } from './access.js';
import type { Lowerer, MemoryPlace } from './context.js';
import { assign, hiddenWord, inMemory, livesInMemory, partAt, store, variableAlign, variablePlace } from './places.js';

/** With more constant bytes or values than this, an object is copied from a read-only template. */
const MOST_CONSTANT_STORES = 32;

/** A `restrict` pointer that stays based on its first value. */
export function isRestricted(variable: Variable): boolean {
  return (variable.type.qualifiers & RESTRICT) !== 0 && !variable.reassigned && !livesInMemory(variable);
}

function isConstant(step: InitialValue): boolean {
  return (
    step.kind === 'bytes' || (step.kind === 'value' && (step.value.kind === 'integer' || step.value.kind === 'float'))
  );
}

/** Whether the steps follow one another without overlap, and whether they leave gaps. */
function coverage(steps: readonly InitialValue[], size: number): { ordered: boolean; complete: boolean } {
  let [end, ordered, complete] = [0, true, true];
  for (const step of steps) {
    const bitField = step.kind === 'value' ? step.bitField : undefined;
    const start = 8 * step.offset + (bitField?.bitOffset ?? 0);
    ordered &&= start >= end;
    complete &&= start === end && !bitField;
    end = bitField ? start + bitField.width : 8 * endOf(step);
  }
  return { ordered, complete: complete && end === 8 * size };
}

function storeBytes(lw: Lowerer, whole: MemoryPlace, offset: number, bytes: Uint8Array): void {
  const buffer = Buffer.from(bytes);
  for (let done = 0; done < bytes.length; ) {
    const room = Math.min(alignAt(whole.align, offset + done), bytes.length - done);
    const type = room >= 4 ? UNSIGNED : room >= 2 ? UNSIGNED_SHORT : UNSIGNED_CHAR;
    const value = intConstant('i32', buffer.readUIntLE(done, type.size));
    store(lw, partAt(lw, whole, { ...type, mayAlias: true }, offset + done), value);
    done += type.size;
  }
}

function runSteps(lw: Lowerer, whole: MemoryPlace, steps: readonly InitialValue[]): void {
  const computed = new Map<Expr, Operand>();
  const qualifiers = hasQualifier(whole.type, VOLATILE) ? VOLATILE : 0;
  for (const step of steps) {
    const { offset } = step;
    if (step.kind === 'bytes') storeBytes(lw, whole, offset, step.bytes);
    else if (step.kind === 'zero')
      clearBlock(lw, lw.out.offset(whole.address, offset), step.size, alignAt(whole.align, offset));
    else {
      // The part may be in a union, and so be read as another type.
      const type: CType = { ...step.value.type, qualifiers, mayAlias: true };
      const value = computed.get(step.value) ?? lw.value(step.value);
      computed.set(step.value, value);
      store(lw, partAt(lw, whole, type, offset, step.bitField), value);
    }
  }
}

function initializeAggregate(lw: Lowerer, whole: MemoryPlace, steps: readonly InitialValue[]): void {
  const { address, align } = whole;
  const size = sizeOf(whole.type);
  const { ordered, complete } = coverage(steps, size);
  const constants = ordered ? steps.filter(isConstant) : [];
  const stores = constants.reduce((count, step) => count + (step.kind === 'bytes' ? step.bytes.length : 1), 0);
  const length = constants.length > 0 ? endOf(constants[constants.length - 1]) : 0;
  // A template of mostly zeros would only be large.
  if (stores <= MOST_CONSTANT_STORES || length > 64 * stores) {
    if (!complete) clearBlock(lw, address, size, align);
    runSteps(lw, whole, steps);
    return;
  }
  const template = new ImageWriter(length);
  template.write(constants);
  copyBlock(lw, address, lw.constantData(template.bytes, align), length, align);
  clearBlock(lw, lw.out.offset(address, length), size - length, alignAt(align, length));
  runSteps(
    lw,
    whole,
    steps.filter((step) => !isConstant(step)),
  );
}

export function lowerInitialization(lw: Lowerer, { variable, values }: StmtOf<'initialize'>): void {
  const { out } = lw;
  out.at = variable.at;
  const place = variablePlace(lw, variable);
  const [first] = values;
  if (!isScalar(variable.type) || first.kind !== 'value') initializeAggregate(lw, inMemory(place), values);
  else if (isRestricted(variable) && place.kind === 'register') {
    const scope = out.func.nextRegId++;
    out.emit('restrict', [place.reg], [lw.value(first.value)], { scope });
    lw.restrictScopes = [...(lw.restrictScopes ?? []), scope];
  } else assign(lw, () => place, first.value);
}

export function lowerAllocation(lw: Lowerer, { variable, size, scope }: StmtOf<'allocate'>): void {
  const { out } = lw;
  out.at = variable.at;
  if (!scope.keepsStack) store(lw, hiddenWord(lw, scope), out.compute('stacksave', out.word, []));
  const align = variableAlign(variable, lw.options.layout);
  const overAligned = align > lw.options.layout.stackAlignment;
  const bytes = lw.value(size);
  const start = out.compute('alloca', out.word, [overAligned ? out.withConstant('add', bytes, align) : bytes]);
  store(
    lw,
    hiddenWord(lw, variable),
    overAligned ? out.withConstant('and', out.offset(start, align - 1), -align) : start,
  );
}
