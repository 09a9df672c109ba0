import type { Consistency } from '@cql-explain/values';
import { CONSISTENCIES } from '@cql-explain/values/internal';
import { type CodeTable, codeTable } from './code-table.ts';

const CODES = Object.fromEntries(CONSISTENCIES.map((name, code) => [name, code]));

export const CONSISTENCY: CodeTable<Consistency> = codeTable<Consistency>(
  'consistency level',
  CODES as Record<Consistency, number>,
);
