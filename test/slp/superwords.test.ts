/** The meaning of operations on superwords, worked by hand, and the mistakes that the verifier names. */
import { expect, test } from 'vitest';
import { moduleOf, run } from '../interpreter/run.js';

const program = (body) => `data @out [size=16, align=16] = #0102030405060708090a0b0c0d0e0f10
  func @main() {
  b0:
    ${body.replaceAll('; ', '\n')}
    %written:i64 = syscall 1027:i64, 1:i64, @out, 8:i64, 0:i64
    ret
  }`;

const BYTES = '%a:i8x8 = spread 0x80ff7f0110fe0200:i64, 1';
const SHORTS = '%a:i16x4 = pack 3, -2, 0x4000, -0x8000';

test.each([
  [`${BYTES}; %b:i8x8 = vadd %a, 2; store @out, %b`, '0204001203810182'],
  [`${BYTES}; %b:i8x8 = vshru %a, 1; store @out, %b`, '00017f08003f7f40'],
  [`${BYTES}; %b:i8x8 = vminu %a, 0x81; store @out, %b`, '00028110017f8180'],
  [`${BYTES}; %p:predx8 = vlt %a, 1; (%p) store @out, %a`, '0002fe040506ff80'],
  [`${BYTES}; %z:i8x8 = splat 1; %s:i32 = vsad %a, %z; store @out, %s`, '0903000005060708'],
  [`${SHORTS}; %b:i16x4 = vmulshrs %a, 0x4000, 15; store @out, %b`, '0100ffff002000c0'],
  [`${SHORTS}; %b:i32x2 = vmulodd %a, %a; store @out, %b`, '0400000000000040'],
  [`${SHORTS}; %b:i32 = lane %a, 1; %w:i64 = gather %a, 2; store @out, %w; store @out, %b`, 'feffffff00400080'],
  ['%a:i32x4 = load @out+8 [size=4]; store @out, %a [size=8]', '09000a000b000c00'],
])('%s', (body, bytes) => {
  expect(run([moduleOf(program(body))]).output.toString('hex')).toBe(bytes);
});

test.each([
  ['%a:i32 = vadd 1, 2', "'vadd' works on superwords"],
  [`${BYTES}; %b:i8x8 = add %a, %a`, "'add' takes no superwords"],
  [`${BYTES}; %b:i8x4 = vadd %a, %a`, 'is a constant or has 4 lanes'],
  [`${BYTES}; %b:i8x8 = vdivs %a, %a`, 'takes no lanes of 8 or 16 bits'],
  [`${BYTES}; %b:i32 = lane %a, 8`, "'lane' cannot take"],
  ['%a:f32x4 = pack 1.0, 2.0', "'pack' cannot take"],
  ['%a:i32x4 = load @out [size=6]', 'an access of i32 has size'],
  [`${BYTES}; %p:predx4 = splat 1; (%p) store @out, %a`, 'a mask of 8 lanes'],
])('%s is refused', (body, message) => {
  expect(() => moduleOf(program(body))).toThrow(message);
});
