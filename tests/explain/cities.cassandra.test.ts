import { describe } from 'vitest';
import { citiesSuite } from './cities-suite.ts';

describe('in front of stock Cassandra', () => citiesSuite('stock', { withCqlsh: true }));
describe('on the embedded cluster', () => citiesSuite('embedded', { withCqlsh: true }));
