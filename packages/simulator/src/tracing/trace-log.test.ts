import { expect, it } from 'vitest';
import { Node } from '../cluster/node.ts';
import { Trace } from './trace.ts';
import { TraceLog } from './trace-log.ts';

const coordinator = new Node(1);

function traceOf(query: string, startedAtMicros: number) {
  const parameters = new Map([['query', query]]);
  return new Trace({
    coordinator,
    request: 'Execute CQL3 query',
    parameters,
    startedAtMicros: BigInt(startedAtMicros),
  });
}

it.each([
  { limit: 'number', query: 'SELECT', added: 10_001, kept: 10_000 },
  { limit: 'size', query: 'x'.repeat(1 << 20), added: 100, kept: 63 },
])('drops the oldest traces past its $limit', ({ query, added, kept }) => {
  const log = new TraceLog();
  const traces = Array.from({ length: added }, (_, at) => traceOf(query, at));
  for (const trace of traces) log.add(trace);
  expect(log.find(traces.map(({ id }) => id))).toEqual(traces.slice(-kept));
});

it('drops the events of one trace past 100,000', () => {
  const trace = traceOf('SELECT', 0);
  for (let event = 0; event <= 100_000; event++)
    trace.add(coordinator, 'ReadStage-1', 'Acquiring sstable references', 0);
  expect(trace.events).toHaveLength(100_000);
});
