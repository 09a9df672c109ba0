import { effectsSuite } from './effects-suite.ts';
import { reportSuite } from './report-suite.ts';
import { semanticsSuite } from './semantics-suite.ts';

semanticsSuite('stock');
reportSuite('stock');
effectsSuite('stock');
