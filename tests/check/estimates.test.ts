import { createSimulator, type ListenAddress } from '@cql-explain/simulator';
import { afterAll, beforeAll, describe } from 'vitest';
import { estimatesSuite } from './estimates-suite.ts';

const simulator = createSimulator({ nodes: 1, auth: true });
let address: ListenAddress;

beforeAll(async () => {
  address = await simulator.listen();
});
afterAll(() => simulator.close());

describe('on the embedded cluster', () => estimatesSuite(() => address, false));
