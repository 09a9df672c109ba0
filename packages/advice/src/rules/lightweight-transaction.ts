import { quoteName, type WriteStatement } from '@cql-explain/grammar';
import type { Table } from '@cql-explain/planner/internal';
import type { Fix } from '@cql-explain/report';
import type { WriteFacts } from '../facts.ts';
import { changeEach } from '../fixes/writes.ts';
import type { Finding } from '../rule.ts';
import { named, partitionKeyOf, sentences } from '../words.ts';

export function lightweightTransaction(facts: WriteFacts): Finding[] {
  const { write, outcomeUnknown } = facts;
  const table = write?.statements[0]?.plan.table;
  if (!write?.conditional || !table) return [];
  const sharesPartition = table.clustering.length > 0;
  return [
    {
      severity: outcomeUnknown ? 'error' : 'warning',
      message: sentences(
        'The IF makes this a lightweight transaction: the replicas agree on it by Paxos, with a read and up to four round trips where a plain write takes one.',
        `It contends with every conditional write to the same ${partitionKeyOf(table)} of ${quoteName(table.name)}${sharesPartition ? ', not just to this row' : ''}.`,
        'If it times out, the outcome is unknown until the row is read at SERIAL.',
      ),
      fixes: [
        {
          description: `Let conditional writes to one ${partitionKeyOf(table)} take turns in the application, so that they do not undo each other's rounds.`,
          cql: [],
        },
        ...(sharesPartition ? [finerKey(table)] : []),
        {
          description: 'Leave out the IF, if no two writers can race for this row.',
          cql: changeEach(facts, unconditional),
          tradeoff:
            'This changes the results: the write is always applied, and the last one wins. Do not mix plain and conditional writes to the same row.',
        },
      ],
    },
  ];
}

function finerKey({ clustering }: Table): Fix {
  return {
    description: `Move ${named(clustering)} into the partition key, so that only writes to the same row contend.`,
    cql: [],
    tradeoff:
      'It takes a new table, whose rows can no longer be read as a range or share a conditional batch.',
  };
}

function unconditional(statement: WriteStatement): WriteStatement {
  return statement.kind === 'insert'
    ? { ...statement, ifNotExists: false }
    : { ...statement, ifExists: false, conditions: [] };
}
