import { generatedSuite } from './generated-suite.ts';

generatedSuite('embedded', 150);
