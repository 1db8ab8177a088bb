/** Lowers a checked translation unit. Inline functions, literals and static data cost nothing unless they are used. */
import type { DataLayout } from '../../lcode/data-layout.js';
import type { DataObject, Func, Module, SymbolAddress } from '../../lcode/ir.js';
import type { FunctionSymbol, Program, Variable } from '../check/tree.js';
import type { FrontendOptions } from '../options.js';
import { CONST, hasQualifier, sizeOf, VOLATILE } from '../types/types.js';
import { symbolAddress } from './context.js';
import { linkageOf, lowerFunction } from './function.js';
import { variableAlign } from './places.js';

function lowerObject(variable: Variable, layout: DataLayout): DataObject {
  const { symbol, type, image, isLiteral } = variable;
  const addresses = [...(image?.addresses ?? [])].sort(([a], [b]) => a - b);
  return {
    name: symbol,
    linkage: linkageOf(variable),
    size: Math.max(image?.size ?? 0, sizeOf(type)),
    align: variableAlign(variable, layout),
    readOnly: isLiteral === true || (hasQualifier(type, CONST) && !hasQualifier(type, VOLATILE)),
    bytes: image?.bytes ?? new Uint8Array(),
    relocations: addresses.map(([at, { base, offset }]) => ({
      offset: at,
      target: symbolAddress(layout.pointer, base, offset),
    })),
  };
}

function isDefined(entity: Variable | FunctionSymbol): boolean {
  return entity.kind === 'function' ? entity.body !== undefined : entity.defined === true;
}

/** An unused static function is kept, so that its loops can be studied; an unused inline one is not. */
function isAlwaysEmitted(entity: Variable | FunctionSymbol): boolean {
  if (entity.used) return true;
  if (entity.kind === 'variable') return entity.external;
  return entity.external ? !entity.attributes.has('inline_only') : !entity.attributes.has('inline');
}

function forEachSymbol(item: Func | DataObject, visit: (name: string) => void): void {
  if ('relocations' in item) for (const { target } of item.relocations) visit(target.name);
  else {
    for (const { ops } of item.blocks) {
      for (const { srcs } of ops) for (const source of srcs) if (source.kind === 'symbol') visit(source.name);
    }
  }
}

export function lowerModule(file: string, program: Program, options: FrontendOptions): Module {
  const { layout } = options;
  const defined = program.filter(isDefined);
  const bySymbol = new Map(defined.map((entity) => [entity.symbol, entity]));
  const templates: DataObject[] = [];
  const constantData = (bytes: Uint8Array, align: number): SymbolAddress => {
    const name = `.LI${templates.length}`;
    templates.push({ name, linkage: 'local', size: bytes.length, align, readOnly: true, bytes, relocations: [] });
    return { kind: 'symbol', type: layout.pointer, name, offset: 0n, isFunction: false };
  };

  const needed = new Set(defined.filter(isAlwaysEmitted));
  const lowered = new Map<Variable | FunctionSymbol, Func | DataObject>();
  for (const entity of needed) {
    const item =
      entity.kind === 'variable'
        ? lowerObject(entity, layout)
        : entity.body && lowerFunction(entity, entity.body, options, constantData);
    if (!item) continue;
    lowered.set(entity, item);
    forEachSymbol(item, (name) => {
      const other = bySymbol.get(name);
      if (other) needed.add(other);
    });
  }
  const items = defined.flatMap((entity) => lowered.get(entity) ?? []);
  return {
    file,
    layout,
    functions: items.filter((item) => 'blocks' in item),
    data: [...items.filter((item) => 'relocations' in item), ...templates],
  };
}
