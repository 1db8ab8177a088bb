/** Ways to multiply by a constant with shifts, additions and subtractions. */
import { bitLength } from '../support/exact-float.js';
import { countTrailingZeros } from './fold.js';

/** A multiple of the multiplicand: `(left << shift) + right`, or that with one side negated. */
export type Recipe =
  | { readonly kind: 'one' | 'zero' }
  | {
      readonly kind: 'add' | 'sub' | 'subtractFrom';
      readonly left: Recipe;
      readonly shift: number;
      readonly right: Recipe;
    };

const ONE: Recipe = { kind: 'one' };
const ZERO: Recipe = { kind: 'zero' };
/** A shift by up to this much is part of an addition, as in `shladd`. */
const FREE_SHIFT = 4;
/** Factors are tried only for constants this short; longer ones are summed by halves. */
const MAX_SEARCH_BITS = 16;

function ownSteps(recipe: Recipe): number {
  if (!('left' in recipe)) return 0;
  return recipe.shift === 0 || recipe.right === ZERO || (recipe.kind === 'add' && recipe.shift <= FREE_SHIFT) ? 1 : 2;
}

export function stepsOf(recipe: Recipe, counted = new Set<Recipe>()): number {
  if (!('left' in recipe) || counted.has(recipe)) return 0;
  counted.add(recipe);
  return ownSteps(recipe) + stepsOf(recipe.left, counted) + stepsOf(recipe.right, counted);
}

export function depthOf(recipe: Recipe): number {
  return 'left' in recipe ? Math.max(depthOf(recipe.left) + ownSteps(recipe), depthOf(recipe.right) + 1) : 0;
}

function cheapest(recipes: readonly Recipe[]): Recipe {
  const costs = recipes.map((recipe) => stepsOf(recipe) + depthOf(recipe));
  return recipes[costs.indexOf(Math.min(...costs))];
}

class Planner {
  private readonly planned = new Map<bigint, Recipe>([
    [0n, ZERO],
    [1n, ONE],
  ]);

  /** For a constant that is not negative. */
  plan(value: bigint): Recipe {
    const recipe = this.planned.get(value) ?? cheapest(value & 1n ? this.forOdd(value) : [this.join('add', value, 0n)]);
    this.planned.set(value, recipe);
    return recipe;
  }

  join(kind: 'add' | 'sub' | 'subtractFrom', left: bigint, right: bigint): Recipe {
    const shift = countTrailingZeros(left);
    return { kind, left: this.plan(left >> BigInt(shift)), shift, right: this.plan(right) };
  }

  private forOdd(value: bigint): Recipe[] {
    const bits = bitLength(value);
    const unit = 1n << BigInt(bits >> 1);
    const low = value % unit;
    const recipes = [this.join('add', value - low, low), this.join('sub', value - low + unit, unit - low)];
    if (bits > MAX_SEARCH_BITS) return recipes;
    recipes.push(this.join('add', value - 1n, 1n), this.join('sub', value + 1n, 1n));
    for (let shift = 1; shift < bits; shift++) {
      const power = 1n << BigInt(shift);
      for (const [kind, factor] of [['add', power + 1n] as const, ['sub', power - 1n] as const]) {
        if (factor > 1n && value % factor === 0n)
          recipes.push(this.join(kind, (value / factor) * power, value / factor));
      }
    }
    return recipes;
  }
}

export function planMultiplication(constant: bigint): Recipe {
  const planner = new Planner();
  if (constant >= 0n) return planner.plan(constant);
  const top = 1n << BigInt(bitLength(-constant));
  const negated: Recipe = { kind: 'subtractFrom', left: planner.plan(-constant), shift: 0, right: ZERO };
  return cheapest([
    negated,
    planner.join('subtractFrom', 1n - constant, 1n),
    planner.join('subtractFrom', top, top + constant),
  ]);
}
