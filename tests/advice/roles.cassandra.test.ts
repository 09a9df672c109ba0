import { rolesSuite } from './roles-suite.ts';

rolesSuite('stock');
