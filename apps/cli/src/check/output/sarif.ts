import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { positionAt } from '@cql-explain/grammar';
import type { AdviceCode, Severity } from '@cql-explain/report';
import type { CHECK_CODES, CheckResult, Entry, PlacedFinding } from '../result.ts';

const LEVELS: Readonly<Record<Severity, string>> = { error: 'error', warning: 'warning', info: 'note' };

const TITLES: Readonly<Record<AdviceCode | (typeof CHECK_CODES)[number], string>> = {
  'syntax-error': 'The text is not a CQL statement',
  'unknown-name': 'The schema has nothing of this name',
  'invalid-statement': 'Cassandra would reject the statement',
  'bad-ignore': 'A cql-explain-ignore comment silences nothing',
  'full-scan': 'The query reads the whole table',
  'multi-partition-read': 'The query reads many partitions',
  'missing-index': 'No index serves a condition',
  'unused-index': 'An index exists but cannot be used',
  'high-cardinality-index': 'An index has nearly unique values',
  'low-cardinality-index': 'An index has very common values',
  'tombstones-read': 'The query steps over many tombstones',
  'large-partition': 'The query reads a large partition',
  'aggregate-scan': 'An aggregate reads many rows',
  'coordinator-sort': 'One node must sort the rows',
  'empty-range': 'The conditions can never match',
  'key-mismatch': "The statement does not fit the table's key",
  'lightweight-transaction': 'The write is a lightweight transaction',
  'consistency-all': 'The write waits for every replica',
  'many-indexes': 'The write updates many indexes',
  'many-views': 'The write updates many materialized views',
  'tombstones-written': 'The write leaves tombstones',
  'large-mutation': 'The write is large',
  'multi-partition-batch': 'The write spans several partitions',
  'logged-batch': 'The batch goes through the batch log',
  'slow-node': 'A replica is slow',
  'unreachable-node': 'A replica cannot be reached',
};

export function sarifOutput({ entries, notes }: CheckResult): object {
  const ids = Object.keys(TITLES);
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: {
          driver: {
            name: 'cql-explain',
            rules: Object.entries(TITLES).map(([id, text]) => ({ id, shortDescription: { text } })),
          },
        },
        columnKind: 'utf16CodeUnits',
        invocations: [
          {
            executionSuccessful: true,
            toolExecutionNotifications: notes.map((text) => ({ level: 'note', message: { text } })),
          },
        ],
        results: entries.flatMap((entry) =>
          entry.findings.map((finding) => ({
            ruleId: finding.code,
            ruleIndex: ids.indexOf(finding.code),
            level: LEVELS[finding.severity],
            message: { text: messageOf(finding) },
            locations: [
              {
                physicalLocation: {
                  artifactLocation: { uri: uriOf(entry.source.path) },
                  region: regionOf(entry, finding),
                },
              },
            ],
          })),
        ),
      },
    ],
  };
}

/** In SARIF, `[text](target)` is a link, so the user's own is broken up by a space. */
function messageOf({ message, fixes }: PlacedFinding): string {
  const lines = [message, ...fixes.flatMap(({ description, cql }) => [`Fix: ${description}`, ...cql])];
  return lines.join('\n').replaceAll('](', '] (');
}

function regionOf({ source, at: start, length }: Entry, { at }: PlacedFinding): object {
  const end =
    at.offset === start.offset && length > 0
      ? positionAt(source.text, start.offset + length, start)
      : undefined;
  return {
    startLine: at.line,
    startColumn: at.column,
    ...(end && { endLine: end.line, endColumn: end.column }),
  };
}

/** Relative to the working folder where it can be, which is how code scanning finds the file. */
function uriOf(path: string): string {
  const local = relative('.', path);
  const parts = local.split(sep);
  return parts[0] === '..' || isAbsolute(local)
    ? pathToFileURL(path).href
    : parts.map(encodeURIComponent).join('/');
}
