/** The names that a preprocessor replaces. `--set` beats a definition in the file, which beats the environment. */
import { inputError } from '../../support/diagnostics.js';
import { unknownNameMessage } from '../../support/nearest-name.js';
import { errorAt, type Settings } from '../format.js';
import type { Name } from '../native/syntax.js';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Macro {
  readonly value: string;
  /** Whether the bare name is replaced too. */
  readonly implicit: boolean;
}

/** The value of the variables that name the top of IMPACT's tree, where nothing sets them. */
export const UNSET_ROOT = '<impact>';
const ROOT_VARIABLES = ['IMPACT_REL_PATH', 'IMPACT_ROOT'];

export class Macros {
  private readonly settings: Map<string, string>;
  private readonly defined = new Map<string, Macro>();
  private readonly loopVariables: ReadonlyMap<string, Macro>[] = [];
  /** The names that `--set` could have had an effect on. */
  private readonly settable = new Set<string>();

  constructor(
    settings: Settings,
    private readonly environment: Environment,
  ) {
    this.settings = new Map(Object.entries(settings).map(([name, value]) => [name, String(value).trim()]));
  }

  define(name: string, { value, implicit }: Macro): void {
    const setting = this.settings.get(name);
    if (setting !== undefined && isWhole(value) && !isWhole(setting)) {
      throw inputError(`cannot set ${name} to '${setting}': it takes a whole number`);
    }
    this.settable.add(name);
    this.defined.set(name, { value: setting ?? value, implicit });
  }

  undefine(name: string): void {
    this.defined.delete(name);
    if (this.settable.has(name)) this.settings.delete(name);
  }

  withLoopVariables(variables: ReadonlyMap<string, Macro>, body: () => void): void {
    this.loopVariables.push(variables);
    body();
    this.loopVariables.pop();
  }

  implicitValue(name: string): string | undefined {
    const macro = this.loopVariable(name) ?? this.defined.get(name);
    return macro?.implicit ? macro.value : undefined;
  }

  find(name: string): string | undefined {
    const variable = this.loopVariable(name);
    if (variable) return variable.value;
    this.settable.add(name);
    const inherited = Object.hasOwn(this.environment, name) ? this.environment[name] : undefined;
    return this.defined.get(name)?.value ?? this.settings.get(name) ?? inherited;
  }

  valueOf({ text, place }: Name): string {
    const value = this.find(text);
    if (ROOT_VARIABLES.includes(text)) return value || UNSET_ROOT;
    if (value !== undefined) return value;
    const known = [this.defined, ...this.loopVariables].flatMap((macros) => [...macros.keys()]);
    throw errorAt(place, unknownNameMessage('macro or environment variable', text, known));
  }

  /** The definitions that are whole numbers. To be called at the end, when it can refuse a `--set` that nothing used. */
  parameters(): Record<string, number> {
    const unused = [...this.settings.keys()].find((name) => !this.settable.has(name));
    if (unused !== undefined) throw inputError(`cannot set ${unknownNameMessage('parameter', unused, this.settable)}`);
    const values = [...Array.from(this.defined, ([name, { value }]) => [name, value]), ...this.settings];
    return Object.fromEntries(values.filter(([, value]) => isWhole(value)).map(([name, value]) => [name, +value]));
  }

  private loopVariable(name: string): Macro | undefined {
    return this.loopVariables.findLast((variables) => variables.has(name))?.get(name);
  }
}

function isWhole(text: string): boolean {
  return /^[+-]?\d{1,15}$/.test(text);
}
