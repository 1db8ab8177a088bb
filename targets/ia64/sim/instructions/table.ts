/** All the forms, by mnemonic. Hints, which change neither results nor ideal timing, are dropped before looking up. */
import type { Form } from '../form.js';
import type { Prediction } from '../instruction.js';
import { branchForms } from './branch.js';
import { compareForms } from './compare.js';
import { floatForms } from './float.js';
import { floatBitForms } from './float-bits.js';
import { integerForms } from './integer.js';
import { loadForms } from './load.js';
import { multimediaForms } from './multimedia.js';
import { pairedForms } from './paired.js';
import { storeForms } from './store.js';
import { systemForms } from './system.js';

const FAMILIES = [
  integerForms,
  compareForms,
  multimediaForms,
  loadForms,
  storeForms,
  branchForms,
  systemForms,
  floatForms,
  floatBitForms,
  pairedForms,
];

/** The first group is the mnemonic without its hints. */
const HINTED = [
  /^(brl?(?:\.(?:call|ret|cloop|ctop|cexit|wtop|wexit))?)(?:\.cond)?(?:\.[sd]p(?:tk|nt))?(?:\.few|\.many)?(?:\.clr)?$/,
  /^(ld\d(?:\.c\.clr)?)(?:\.acq|\.bias)(?:\.nt[1a])?$/,
  /^(st\d)\.rel(?:\.nta)?$/,
  /^((?:cmpxchg|fetchadd)\d)(?:\.acq|\.rel)(?:\.nt[1a])?$/,
  /^(lfetch(?:\.fault)?)(?:\.excl)?(?:\.nt[12a])?$/,
  /^((?:ld|st|xchg).*)\.nt[1a]$/,
  /^(brp)(?:\.(?:ret|sptk|dptk|loop|exit|imp|few|many))+$/,
  /^(mov)(?:\.(?:ret|sptk|dptk|imp|few|many))+$/,
];

export interface Spelling {
  readonly forms: readonly Form[];
  readonly statusField: number;
  readonly prediction: Prediction;
}

const UNHINTED: Prediction = { isStatic: true, isTaken: true };

export class InstructionTable {
  readonly forms: readonly Form[] = FAMILIES.flatMap((family) => family());
  private readonly spellings = new Map<string, Spelling & { forms: Form[] }>();

  constructor() {
    for (const form of this.forms) {
      const known = this.spellings.get(form.mnemonic);
      if (known) known.forms.push(form);
      else this.spellings.set(form.mnemonic, { forms: [form], statusField: 0, prediction: UNHINTED });
    }
  }

  lookUp(mnemonic: string): Spelling | undefined {
    const known = this.spellings.get(mnemonic);
    if (known) return known;
    const withStatus = /\.s[0-3]$/.test(mnemonic);
    const bare = withStatus ? mnemonic.slice(0, -3) : HINTED.find((hints) => hints.test(mnemonic))?.exec(mnemonic)?.[1];
    const forms = bare === undefined ? undefined : this.spellings.get(bare)?.forms;
    if (!forms || (withStatus && (!forms[0].traits.hasStatusField || forms[0].mnemonic !== bare))) return undefined;
    const prediction = { isStatic: !mnemonic.includes('.dp'), isTaken: !/\.[sd]pnt/.test(mnemonic) };
    const spelling = { forms, prediction, statusField: withStatus ? Number(mnemonic.at(-1)) : 0 };
    this.spellings.set(mnemonic, spelling);
    return spelling;
  }
}
