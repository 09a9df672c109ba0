import { probesSuite } from './probes-suite.ts';

probesSuite('stock');
