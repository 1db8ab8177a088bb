/** vliwinfo's opcodes and abbreviations, and the operation classes that they time. */
import { unknownNameMessage } from '../../support/nearest-name.js';
import { errorAt } from '../format.js';
import type { Family } from '../generic-machine.js';
import type { Machine } from '../machine.js';
import type { Name } from '../native/syntax.js';

/** Table 3.1 of Maze's thesis, with `CIF` and `CFI`, which its machines use. */
const ABBREVIATIONS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    ALU: ['MOV', 'LDA', 'ADD', 'SUB', 'AND', 'OR', 'XOR', 'SHL', 'SHR', 'SSR', 'SPR', 'RPR'],
    CMP: ['SLT', 'SLE', 'SEQ', 'SGE', 'SGT', 'SNE'],
    UBR: ['JMP', 'JMPR', 'JSR', 'JSRR', 'NATIVE'],
    FALU: ['FMOV', 'FADD', 'FSUB'],
    FCMP: ['FLT', 'FLE', 'FEQ', 'FGE', 'FGT', 'FNE'],
    CIF: ['CIS', 'CID'],
    CFI: ['CSI', 'CDI'],
    CVT: ['CIS', 'CID', 'CSI', 'CDI', 'CSD', 'CDS'],
    CVTI: ['CIS', 'CID'],
    CVTF: ['CSI', 'CDI', 'CSD', 'CDS'],
    XFR: ['SND', 'FSND', 'PSND', 'RCV', 'FRCV', 'PRCV', 'PACK', 'UNPACK'],
  }),
);

const OPCODES: readonly string[] = [
  ...new Set([...ABBREVIATIONS.values()].flat()),
  ...['MUL', 'DIV', 'MOD', 'LD', 'ST', 'FLD', 'FST', 'FMUL', 'FDIV', 'NOP'],
];

/** For each opcode that a file may leave out, the one whose timing it takes. */
export const STAND_INS: Readonly<Partial<Record<string, string>>> = {
  CSD: 'CSI',
  CDS: 'CDI',
  SPR: 'MOV',
  RPR: 'MOV',
  NATIVE: 'JSR',
  FSND: 'SND',
  PSND: 'SND',
  FRCV: 'RCV',
  PRCV: 'RCV',
};

export type Families = readonly Family<string>[];

const FAMILIES: Families = [
  {
    ...{ alu: 'ADD', move: 'MOV', lda: 'LDA', sub: 'SUB', logic: 'AND', or: 'OR', xor: 'XOR' },
    ...{ shift: 'SHL', shr: 'SHR', ssr: 'SSR', spr: 'SPR', rpr: 'RPR' },
  },
  { compare: 'SEQ', sne: 'SNE', slt: 'SLT', sle: 'SLE', sgt: 'SGT', sge: 'SGE' },
  { mul: 'MUL' },
  { div: 'DIV', mod: 'MOD' },
  { load: 'LD', fload: 'FLD' },
  { store: 'ST', fstore: 'FST' },
  { branch: 'JMP', branch_register: 'JMPR', call: 'JSR', call_register: 'JSRR', native: 'NATIVE' },
  { float: 'FADD', fsub: 'FSUB' },
  { fmove: 'FMOV' },
  { fmul: 'FMUL' },
  { fdiv: 'FDIV' },
  { fcompare: 'FEQ', fne: 'FNE', flt: 'FLT', fle: 'FLE', fgt: 'FGT', fge: 'FGE' },
  { convert: 'CID', cis: 'CIS', csi: 'CSI', cdi: 'CDI', csd: 'CSD', cds: 'CDS' },
];

const TRANSFERS: Families = [
  { send: 'SND', fsend: 'FSND', psend: 'PSND' },
  { receive: 'RCV', freceive: 'FRCV', preceive: 'PRCV' },
];
const PACKING: Families = [{ pack: 'PACK', unpack: 'UNPACK' }];

/** What the machine's timing depends on. */
export function familiesOf({ clusters, lanes }: Pick<Machine, 'clusters' | 'lanes'>): Families {
  return [...FAMILIES, ...(clusters ? TRANSFERS : []), ...(lanes ? PACKING : [])];
}

export const opcodesIn = (families: Families): string[] => families.flatMap((family) => Object.values(family));

export function isOpcodeName(text: string): boolean {
  return ABBREVIATIONS.has(text.toUpperCase()) || OPCODES.includes(text.toUpperCase());
}

export function opcodesNamed({ text, place }: Name): readonly string[] {
  if (isOpcodeName(text)) return ABBREVIATIONS.get(text.toUpperCase()) ?? [text.toUpperCase()];
  throw errorAt(place, unknownNameMessage('opcode', text, [...ABBREVIATIONS.keys(), ...OPCODES]));
}

/** Names the opcodes as a file would, with an abbreviation for each whole set. */
export function abbreviate(opcodes: readonly string[]): string[] {
  const sets = [...ABBREVIATIONS].filter(([, set]) => set.every((one) => opcodes.includes(one) || one in STAND_INS));
  return [...new Set(opcodes.map((opcode) => sets.find(([, set]) => set.includes(opcode))?.[0] ?? opcode))];
}
