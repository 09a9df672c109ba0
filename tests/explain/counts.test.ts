import { countsSuite } from './counts-suite.ts';

countsSuite('embedded');
