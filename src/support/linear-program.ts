/** Linear and integer programs, as plain data for the solver. */

export type Term = readonly [variable: number, coefficient: number];

/** Minimises the variables' cost. The matrix is in compressed rows. */
export class LinearProgram {
  readonly colCost: number[] = [];
  readonly colLower: number[] = [];
  readonly colUpper: number[] = [];
  readonly integrality: (0 | 1)[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly starts: number[] = [0];
  readonly indices: number[] = [];
  readonly values: number[] = [];

  /** Returns the variable's index. */
  addVariable(type: 'integer' | 'real', lower: number, upper: number, cost = 0): number {
    this.colLower.push(lower);
    this.colUpper.push(upper);
    this.integrality.push(type === 'integer' ? 1 : 0);
    return this.colCost.push(cost) - 1;
  }

  /** A variable may occur in several terms. */
  constrain(lower: number, terms: Iterable<Term>, upper: number): void {
    const sums = new Map<number, number>();
    for (const [variable, coefficient] of terms) sums.set(variable, (sums.get(variable) ?? 0) + coefficient);
    for (const [variable, coefficient] of sums) {
      if (coefficient === 0) continue;
      this.indices.push(variable);
      this.values.push(coefficient);
    }
    this.starts.push(this.indices.length);
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
  }
}
