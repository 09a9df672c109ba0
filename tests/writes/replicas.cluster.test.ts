import { replicasSuite } from './replicas-suite.ts';

replicasSuite('stock');
