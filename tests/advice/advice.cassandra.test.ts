import { adviceSuite } from './advice-suite.ts';

adviceSuite('stock');
