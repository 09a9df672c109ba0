import { generatedSuite } from './generated-suite.ts';

generatedSuite('stock', 200);
