import { STOCK } from '../support/cassandra.ts';
import { serverSuite } from './server-suite.ts';

serverSuite(() => STOCK);
