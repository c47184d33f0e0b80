import { describe } from 'vitest';
import { agreementSuite } from './suites/agreement.js';

describe('SQLite beside an array', () => agreementSuite('sqlite'));
