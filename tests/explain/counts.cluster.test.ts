import { countsSuite } from './counts-suite.ts';

countsSuite('stock');
