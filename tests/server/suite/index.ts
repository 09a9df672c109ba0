import type { Address } from '../../support/cassandra.ts';
import { callerTests } from './callers.ts';
import { useServer } from './fixture.ts';
import { oneNodeTests } from './one-node.ts';
import { statementTests } from './statements.ts';

/** What the server must do in front of any cluster. It runs on the embedded one and on stock Cassandra. */
export function serverSuite(cluster: () => Address) {
  const fixture = useServer(cluster);
  statementTests(fixture);
  oneNodeTests(fixture);
  callerTests(fixture);
}
