/** Small descriptions in the foreign formats, and ways to look at what they load into. */
import { loadMachineText } from '../../src/driver/machines.js';
import { formatDiagnostic, InputError } from '../../src/support/diagnostics.js';
import { classOn } from '../../targets/vliw/operation-classes.js';

export const VLIWINFO = `# Two integer units, a memory unit with a slow adder, and a floating-point unit
1 clusters
24 32-bit GPRs
16 64-bit FPRs
8 predicate registers
4 functional units
Restricted loads
Unrestricted transfers
VLIW mode

FU 1:
LD 1 2
FLD 1 4
ST 1 1
FST 1 1
UBR 1 1
ADD 1 2

FU 2:
ALU 1 1
SHL 1 3
CMP 1 1
MUL 2 4
DIV 3 9
MOD 3 11

FU 3:
ALU 1 1
SHL 1 3
CMP 1 1
MUL 2 4
DIV 3 9
MOD 3 11

FU 4:
FALU 1 3
FCMP 1 2
FMUL 1 5
FDIV 2 14
CIF 1 6
CFI 1 7
`;

export const HMDES = `Version1
% A machine with a shifter in one of its two ALUs
$define TOP_SLOT 2
$define LOAD 3   # cycles

(Define declaration
  C_header_file "$IMPACT_ROOT$/opcodes.h"
  predicates 1
  processor_model VLIW
end)
(Register_Files declaration
  i ((capacity 24 16) (width 32))
  f2 ((capacity 20 0) (width 64))
  p ((capacity 8 8) (width 32))
  Lit ((capacity 0 0) (width 32))
  NULL ((capacity 0 0) (width 0))
end)
(IO_Sets declaration
  VALUE (i f2 Lit)
  CONSTANT (Lit)
end)
(IO_Items declaration
  Any (<p>[VALUE -][VALUE VALUE])
  ByConstant ([VALUE][VALUE CONSTANT])
end)
(Resources declaration
  slot[0..$TOP_SLOT$]
  alu[1, 0]
  port
  stage
end)
(ResTables declaration
  Plain ((slot 0) (alu 0))
  Shift ((slot 0) (alu[0] 0))
  Multiply ((slot 0) (stage 1..2) (stage 4))
  Memory ((slot 0) (port 0))
  Control ((slot 0) (slot 0) (alu[1] port 0))
end)
(Latencies declaration
  One (1 (0) (1 -) (0 0) (2) (0))
  Five (5 (0) (5) (0 0) () ())
  Load (3 (0) ($LOAD$ 2) (0 0) (0) (0))
end)
(Operation_Class declaration
  Simple ((Any Plain One))
end)
(Operations declaration
  Lop_ADD (add Simple)
  Lop_PRED_EQ (cmp.eq Simple)
  Lop_MOV <IGNORE> (mov ((Any Multiply Five)))
  Lop_LSL (shl ((Any Shift One)))
  Lop_MUL (muli ((ByConstant Plain One)))
  Lop_MUL (mul ((Any Multiply Five)))
  Lop_LD_I <LOAD EXCEPT> (ld ((Any Memory Load)))
  Lop_LD_I <LOAD EXCEPT> (ld <SILENT> ((Any Plain Five)))
  Lop_LD_POST_I <LOAD EXCEPT> (ld ((Any Memory Load)))
  Lop_ST_I <STORE> (st ((Any Memory One)))
  Lop_ST_POST_I <STORE> (st ((Any Memory One)))
  Lop_JUMP <JMP> (br ((Any Control One)))
end)
`;

export const SCHEMA = `CREATE SECTION Resource {}
CREATE SECTION Resource_Usage REQUIRED use(LINK(Resource)); REQUIRED time(INT INT*); {}
CREATE SECTION Resource_Unit REQUIRED use(LINK(Resource_Usage)*); {}
CREATE SECTION Table_Option REQUIRED one_of(LINK(Resource_Unit|Resource_Usage)*); {}
CREATE SECTION Reservation_Table REQUIRED use(LINK(Table_Option|Resource_Unit|Resource_Usage)*); {}
CREATE SECTION Operand_Latency REQUIRED time(INT*); {}
CREATE SECTION Operation_Latency OPTIONAL dest(LINK(Operand_Latency)*); OPTIONAL src(LINK(Operand_Latency)*); {}
CREATE SECTION Scheduling_Alternative
  REQUIRED resv(LINK(Reservation_Table)); REQUIRED latency(LINK(Operation_Latency)); {}
CREATE SECTION Operation REQUIRED alt(LINK(Scheduling_Alternative)*); {}
CREATE SECTION IMPACT_Operation REQUIRED op(LINK(Operation)*); {}
`;

export const HMDES2_BODY = `$def WIDTH 4 // decoders
$def LOAD 2
$def PORTS $={(\${WIDTH} + 1) / 2}
SECTION Resource { $for (N in $1..\${WIDTH}) { decoder\${N}(); } $for (N in $1..\${PORTS}) { port\${N}(); } }
SECTION Resource { $for (U in a b) { front_\${U}(); back_\${U}(); } }
SECTION Resource_Usage {
  $for (N in $1..\${WIDTH}) { decode\${N}(use(decoder\${N}) time(-1)); }
  $for (N in $1..\${PORTS}) { access\${N}(use(port\${N}) time(0)); }
  $for (U in a b) { enter_\${U}(use(front_\${U}) time(0)); leave_\${U}(use(back_\${U}) time(1 3)); }
}
SECTION Resource_Unit { $for (U in a b) { pipe_\${U}(use(enter_\${U} leave_\${U})); } }
SECTION Table_Option {
  decode(one_of($for (N in $1..\${WIDTH}) { decode\${N} }));
  access(one_of($for (N in $1..\${PORTS}) { access\${N} }));
  pipe(one_of(pipe_b pipe_a));
}
SECTION Reservation_Table { simple(use(decode)); memory(use(decode access)); multiply(use(decode pipe)); }
SECTION Operand_Latency { $for (T in $0..9) { t\${T}(time(\${T})); } }
SECTION Operation_Latency {
  $for (T in $2..9) { write\${T}(dest(t\${T}) src(t1 t1)); }
  late(src(t3 t3 t3 t0));
}
SECTION Scheduling_Alternative {
  simple(resv(simple) latency(write2));
  load(resv(memory) latency(write$={\${LOAD} + 1}));
  store(resv(memory) latency(late));
  fast(resv(multiply) latency(write5));
  slow(resv(memory) latency(write9));
}
SECTION Operation { add(alt(simple)); load(alt(load)); store(alt(store)); 'mul.w'(alt(fast)); 'mul.w'(alt||(slow)); }
SECTION IMPACT_Operation { Lop_ADD(op(add)); Lop_LD_I(op(load)); Lop_ST_I(op(store)); Lop_MUL(op("mul.w")); }
`;

export const HMDES2 = SCHEMA + HMDES2_BODY;

export function load(text, settings = {}) {
  return loadMachineText({ file: 'sample.txt', text }, settings);
}

/** The first line of the diagnostic, without the file's name. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return formatDiagnostic(error.diagnostics[0]).split('\n')[0].replace('sample.txt:', '');
  }
  return 'accepted';
}

export function resourcesOf({ resources }) {
  return Object.fromEntries(resources.map(({ name, count }) => [name, count]));
}

/** How the target times a class: for each alternative, its usages and then its latency. */
export function timingOf(machine, name) {
  const { alternatives, latency, unitLatencies } = classOn(machine, name);
  return alternatives.map((table, nth) => {
    const usages = table.map(({ resource, cycle }) => `${machine.resources[resource].name}@${cycle}`);
    return `${usages.join(' ')} = ${unitLatencies?.[nth] ?? latency}`;
  });
}
