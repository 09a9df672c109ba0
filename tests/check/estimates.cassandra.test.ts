import { STOCK } from '../support/cassandra.ts';
import { estimatesSuite } from './estimates-suite.ts';

estimatesSuite(() => STOCK, true);
