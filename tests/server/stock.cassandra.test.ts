import { STOCK } from '../support/cassandra.ts';
import { serverSuite } from './suite/index.ts';

serverSuite(() => STOCK);
