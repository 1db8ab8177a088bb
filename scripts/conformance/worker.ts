/** A long-lived worker, so that the compiler and the C library stay warm from one program to the next. */
import workerpool from 'workerpool';
import { judge } from './judge.js';

workerpool.worker({ judge });
