import { effectsSuite } from './effects-suite.ts';
import { replicasSuite } from './replicas-suite.ts';
import { reportSuite } from './report-suite.ts';
import { semanticsSuite } from './semantics-suite.ts';

semanticsSuite('embedded');
reportSuite('embedded');
effectsSuite('embedded');
replicasSuite('embedded');
