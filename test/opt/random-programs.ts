/** Random Lcode programs with defined behaviour: expressions, mixed accesses to a slot, branches, loops and calls. */
import fc from 'fast-check';
import { SYSCALLS } from '../../src/system/process.js';

type Expression = { leaf: number } | { constant: bigint } | { op: string; a: Expression; b: Expression; c: Expression };
type Condition = { op: string; wide: boolean; a: Expression; b: Expression };
type Statement =
  | { kind: 'assign' | 'call'; to: number; value: Expression }
  | { kind: 'store' | 'load' | 'copy'; to: number; place: number; size: number; value: Expression }
  | { kind: 'if'; tests: Condition[]; any: boolean; yes: Statement[]; no: Statement[] }
  | { kind: 'break' | 'continue'; test: Condition }
  | { kind: 'loop'; trips: number; body: Statement[] }
  | { kind: 'switch'; value: Expression; arms: Statement[][]; stride: number };

/** The even ones are i32 and the odd ones i64. */
const VARIABLES = 6;
const COMPARISONS = ['eq', 'ne', 'lt', 'le', 'ltu', 'leu'];
const OPERATORS = [
  ...[
    'add',
    'add',
    'sub',
    'sub',
    'mul',
    'and',
    'and',
    'or',
    'xor',
    'shl',
    'shrs',
    'shru',
    'divs',
    'divu',
    'rems',
    'remu',
  ],
  ...['sext8', 'sext16', 'sext', 'zext', 'select', 'small', ...COMPARISONS],
];

const edges = [7n, 8n, 15n, 16n, 31n, 32n, 52n, 63n].flatMap((bits) => [1n << bits, (1n << bits) - 1n, -(1n << bits)]);
export const integers = fc.oneof(
  fc.bigInt(-2n, 4n),
  fc.bigInt(-20n, 70n),
  fc.constantFrom(...edges),
  fc.bigInt(-(1n << 63n), 1n << 63n),
);
const variable = fc.nat(VARIABLES - 1);

function expressions(depth: number): fc.Arbitrary<Expression> {
  const [leaf, constant] = [fc.record({ leaf: variable }), fc.record({ constant: integers })];
  if (depth === 0) return fc.oneof(leaf, leaf, constant);
  const inner = expressions(depth - 1);
  const node = fc.record({
    op: fc.constantFrom(...OPERATORS),
    a: inner,
    b: fc.oneof(inner, constant),
    c: expressions(0),
  });
  return fc.oneof(leaf, node, node, node);
}

function statements(depth: number): fc.Arbitrary<Statement[]> {
  const test = fc.record({
    op: fc.constantFrom(...COMPARISONS),
    wide: fc.boolean(),
    a: expressions(1),
    b: expressions(0),
  });
  const assign = fc.record({
    kind: fc.constantFrom('assign', 'assign', 'assign', 'call'),
    to: variable,
    value: fc.oneof(expressions(0), expressions(3)),
  });
  const access = fc.record({
    kind: fc.constantFrom('store', 'load', 'copy'),
    to: variable,
    place: fc.nat(63),
    size: fc.constantFrom(1, 2, 4, 8),
    value: expressions(0),
  });
  const simple = [assign, assign, access, fc.record({ kind: fc.constantFrom('break', 'continue'), test })];
  if (depth === 0) return fc.array(fc.oneof(...simple), { maxLength: 3 });
  const body = statements(depth - 1);
  const choice = fc.record({
    kind: fc.constant('if'),
    tests: fc.array(test, { minLength: 1, maxLength: 3 }),
    any: fc.boolean(),
    yes: body,
    no: body,
  });
  const loop = fc.record({ kind: fc.constant('loop'), trips: fc.nat(9), body });
  const multiway = fc.record({
    kind: fc.constant('switch'),
    value: expressions(0),
    arms: fc.array(statements(0), { maxLength: 14, size: 'max' }),
    stride: fc.constantFrom(1, 2, 9),
  });
  return fc.array(fc.oneof(...simple, choice, choice, loop, loop, multiway), { minLength: 1, maxLength: 4 });
}

const typeOf = (index: number) => (index % 2 ? 'i64' : 'i32');
const literal = (value: bigint, type: string) => `${BigInt.asIntN(Number(type.slice(1)), value)}:${type}`;

class Writer {
  lines: string[] = [];
  private count = 0;
  private loops: { break: string; continue: string }[] = [];

  private label = () => `l${this.count++}`;

  private make(type: string, text: string) {
    this.lines.push(`%t${this.count}:${type} = ${text}`);
    return `%t${this.count++}`;
  }

  private value(e: Expression, type: string): string {
    if ('constant' in e) return literal(e.constant, type);
    if ('leaf' in e) return `%v${(e.leaf & ~1) + Number(type === 'i64')}`;
    const make = (text: string) => this.make(type, text);
    if (e.op === 'sext' || e.op === 'zext')
      return type === 'i64' ? make(`${e.op} ${this.value(e.a, 'i32')}`) : make(`trunc ${this.value(e.a, 'i64')}`);
    const [a, b] = [this.value(e.a, type), this.value(e.b, type)];
    if (e.op.startsWith('sext')) return make(`${e.op} ${a}`);
    if (e.op === 'small') return make(`add ${make(`sext16 ${a}`)}, ${make(`sext8 ${b}`)} [nowrap]`);
    if (e.op === 'select') return make(`select ${this.make('pred', `lt ${a}, ${b}`)}, ${this.value(e.c, type)}, ${b}`);
    if (COMPARISONS.includes(e.op)) return make(`select ${this.make('pred', `${e.op} ${a}, ${b}`)}, 1, 0`);
    if (e.op.startsWith('sh')) return make(`${e.op} ${a}, ${make(`and ${b}, ${Number(type.slice(1)) - 1}`)}`);
    if (!/^(div|rem)/.test(e.op)) return make(`${e.op} ${a}, ${b}`);
    const isUnsafe = this.make('pred', `leu ${make(`add ${b}, 1`)}, 1`);
    return make(`${e.op} ${a}, ${make(`select ${isUnsafe}, 3, ${b}`)}`);
  }

  private branch({ op, wide, a, b }: Condition, yes: string, no: string) {
    const type = wide ? 'i64' : 'i32';
    this.lines.push(
      `branch ${this.make('pred', `${op} ${this.value(a, type)}, ${this.value(b, type)}`)} -> ${yes}, ${no}`,
    );
  }

  private arm(label: string, body: Statement[], next: string) {
    this.lines.push(`${label}:`);
    for (const statement of body) this.statement(statement);
    this.lines.push(`jump -> ${next}`);
  }

  private access({ kind, to, place, size, value }: Extract<Statement, { place: number }>) {
    const bytes = Math.min(size, to % 2 ? 8 : 4);
    const address = `${['$a', '$b', '@memory', '@memory'][place >> 4]}+${(place & 15) - (place % bytes)}`;
    if (kind === 'copy')
      this.lines.push(
        `copyblock ${['$a, $b', '$b, $a', '@memory, $a', '$b, @memory'][place & 3]} [size=${2 * size}, align=${size}]`,
      );
    else if (kind === 'load') this.lines.push(`%v${to} = load ${address} [size=${bytes}]`);
    else this.lines.push(`store ${address}, ${this.value(value, typeOf(to))} [size=${bytes}]`);
  }

  statement(s: Statement) {
    const [first, second, end] = [this.label(), this.label(), this.label()];
    if (s.kind === 'assign') this.lines.push(`%v${s.to} = mov ${this.value(s.value, typeOf(s.to))}`);
    else if (s.kind === 'call') this.lines.push(`%v${s.to & ~1} = call @clamp, ${this.value(s.value, 'i32')}, %v0`);
    else if ('place' in s) this.access(s);
    else if ('test' in s) this.branch(s.test, this.loops.at(-1)?.[s.kind] ?? 'done', end);
    else if (s.kind === 'if') {
      for (const test of s.tests) {
        const next = this.label();
        this.branch(test, s.any ? first : next, s.any ? next : second);
        this.lines.push(`${next}:`);
      }
      this.lines.push(`jump -> ${s.any ? second : first}`);
      this.arm(first, s.yes, end);
      this.arm(second, s.no, end);
    } else if (s.kind === 'loop') {
      const [counter, header] = [this.make('i32', 'mov 0'), this.label()];
      const limit = s.trips % 2 ? s.trips : this.make('i32', `and %v0, ${s.trips}`);
      this.lines.push(`jump -> ${header}`, `${header}:`);
      this.lines.push(`branch ${this.make('pred', `lt ${counter}, ${limit}`)} -> ${first}, ${end}`);
      this.loops.push({ break: end, continue: second });
      this.arm(first, s.body, second);
      this.loops.pop();
      this.lines.push(
        `${second}:`,
        `%v4 = add %v4, ${counter}`,
        `${counter} = add ${counter}, 1 [nowrap]`,
        `jump -> ${header}`,
      );
    } else if (s.kind === 'switch') {
      const labels = s.arms.map(this.label);
      const cases = labels.map((label, index) => `, ${(index - 2) * s.stride}: ${label}`).join('');
      this.lines.push(`switch ${this.make('i32', `rems ${this.value(s.value, 'i32')}, 19`)} -> ${end}${cases}`);
      for (const [index, body] of s.arms.entries())
        this.arm(labels[index], body, index % 3 === 2 ? (labels[index + 1] ?? end) : end);
    }
    if (this.lines.at(-1)?.includes('->')) this.lines.push(`${end}:`);
  }
}

function program(body: Statement[], inputs: bigint[][], pointer: string) {
  const writer = new Writer();
  for (const statement of body) writer.statement(statement);
  const all = Array.from({ length: VARIABLES }, (_, index) => index);
  return `lcode 1 [pointer=${pointer}]
data @memory [size=80]
func @clamp(%x:i32, %limit:i32) -> i32 [local] {
entry:
%above:pred = lt %limit, %x
branch %above -> high, low
high:
ret 0
low:
ret %x
}
func @body(${all.map((index) => `%v${index}:${typeOf(index)}`).join(', ')}) [noinline] {
slot $a [size=16]
slot $b [size=16]
entry:
clearblock $a [size=16, align=8]
copyblock $b, @memory [size=16, align=8]
${writer.lines.join('\n')}
jump -> done
done:
${all.map((index) => `store @memory+${32 + 8 * index}, %v${index}`).join('\n')}
copyblock @memory+16, $b [size=16, align=8]
%written:${pointer} = syscall ${SYSCALLS.write}, 1, @memory, 80, 0
ret
}
func @main() -> i32 {
entry:
${inputs.map((values) => `call @body, ${values.map((value, index) => literal(value, typeOf(index))).join(', ')}`).join('\n')}
ret 0
}
`;
}

const inputs = fc.array(fc.array(integers, { minLength: VARIABLES, maxLength: VARIABLES }), {
  minLength: 12,
  maxLength: 12,
});

export const programs = fc
  .tuple(statements(3), fc.noShrink(inputs), fc.constantFrom('i64', 'i64', 'i32'))
  .map(([body, values, pointer]) => program(body, values, pointer));
