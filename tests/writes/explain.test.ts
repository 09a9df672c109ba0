import { effectsSuite } from './effects-suite.ts';
import { replicasSuite } from './replicas-suite.ts';
import { reportSuite } from './report-suite.ts';

reportSuite('embedded');
effectsSuite('embedded');
replicasSuite('embedded');
