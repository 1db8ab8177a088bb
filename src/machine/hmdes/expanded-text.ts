/** A preprocessor's output, which remembers where each piece came from so that errors point into the user's files. */
import type { Place } from '../format.js';
import { type PlacedText, spanAt } from '../grammar.js';

export class ExpandedText implements PlacedText {
  text = '';
  private readonly starts = [0];
  private readonly origins: { readonly place: Place; readonly copied: boolean }[];

  constructor(beginning: Place) {
    this.origins = [{ place: beginning, copied: false }];
  }

  /** `copied` says that the piece stands at `place` as it is; otherwise it replaces what stands there. */
  append(piece: string, place: Place, copied = false): void {
    this.starts.push(this.text.length);
    this.origins.push({ place, copied });
    this.text += piece;
  }

  placeAt(offset: number): Place {
    const index = spanAt(this.starts, offset);
    const { place, copied } = this.origins[index];
    return copied ? { ...place, column: place.column + offset - this.starts[index] } : place;
  }
}
