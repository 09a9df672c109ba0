import { citiesSuite } from './cities-suite.ts';

citiesSuite('embedded', { withCqlsh: false });
