import { describe } from 'vitest';
import { agreementSuite } from '../data-source/suites/agreement.js';
import { isMissing, SERVERS } from '../support/grid-database.js';

for (const name of SERVERS)
  describe.skipIf(isMissing(name))(`${name} beside an array`, () => agreementSuite(name));
