/** Which identifiers name types at the parser's current place: all that parsing C needs to know of declarations. */
export const BUILTIN_TYPEDEFS = ['__builtin_va_list', '_Float32', '_Float64', '_Float32x', '_Float64x'] as const;

export class TypedefScopes {
  private readonly typedefs = new Set<string>(BUILTIN_TYPEDEFS);
  /** The names whose meaning has flipped, in order, so that leaving a scope can flip them back. */
  private readonly flipped: string[] = [];

  isTypedef(name: string): boolean {
    return this.typedefs.has(name);
  }

  declare(name: string, isTypedef: boolean): void {
    if (this.typedefs.has(name) === isTypedef) return;
    this.flip(name);
    this.flipped.push(name);
  }

  /** Gives the mark that `leave` takes. */
  enter(): number {
    return this.flipped.length;
  }

  leave(mark: number): void {
    if (mark < this.flipped.length) for (const name of this.flipped.splice(mark)) this.flip(name);
  }

  private flip(name: string): void {
    if (!this.typedefs.delete(name)) this.typedefs.add(name);
  }
}
