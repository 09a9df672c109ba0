import { grantsSuite } from './grants-suite.ts';
import { matrixSuite } from './matrix-suite.ts';

matrixSuite('stock');
grantsSuite('stock');
