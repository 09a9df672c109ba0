import { explainSuite } from './explain-suite.ts';
import { valuesSuite } from './values-suite.ts';

explainSuite('plugin on stock');
explainSuite('server on stock');
valuesSuite('plugin on stock');
