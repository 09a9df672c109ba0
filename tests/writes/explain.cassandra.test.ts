import { effectsSuite } from './effects-suite.ts';
import { reportSuite } from './report-suite.ts';

reportSuite('stock');
effectsSuite('stock');
