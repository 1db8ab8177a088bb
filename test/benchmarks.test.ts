import { shippedPrograms } from '../scripts/suites/shipped.js';
import { testEverywhere } from './support/everywhere.js';

for (const { name, files } of shippedPrograms()) testEverywhere(name, files[0]);
