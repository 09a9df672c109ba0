import { explainSuite } from './explain-suite.ts';
import { valuesSuite } from './values-suite.ts';

explainSuite('server embedded');
explainSuite('plugin on the simulator');
valuesSuite('plugin on the simulator');
