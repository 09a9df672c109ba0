import type { CreateTriggerStatement, DropTriggerStatement } from '@cql-explain/grammar';
import { invalid } from '../../errors.ts';
import { existingKeyspace, type Outcome, type Step, skipOrRefuse, tableOutcome } from './step.ts';

export function createTrigger(statement: CreateTriggerStatement, step: Step): Outcome {
  const { name, className } = statement;
  const keyspace = existingKeyspace(step);
  const table = keyspace.tables.get(statement.table.name);
  if (!table) throw invalid(`Table '${statement.table.name}' doesn't exist`);
  if (table.view) throw invalid('Cannot CREATE TRIGGER for a materialized view');
  if (table.triggers.some((trigger) => trigger.name === name)) {
    return skipOrRefuse(statement.ifNotExists, `Trigger '${name}' already exists`);
  }
  // Cassandra ships no trigger class.
  if (!step.offline) throw invalid(`Trigger class '${className}' couldn't be loaded`);
  return tableOutcome(keyspace, 'UPDATED', { ...table, triggers: [...table.triggers, { name, className }] });
}

export function dropTrigger(statement: DropTriggerStatement, step: Step): Outcome {
  const { keyspace } = step;
  const table = keyspace?.tables.get(statement.table.name);
  if (!keyspace || !table?.triggers.some((trigger) => trigger.name === statement.name)) {
    const where = `${step.keyspaceName}.${statement.table.name}`;
    return skipOrRefuse(statement.ifExists, `Trigger '${statement.name}' on '${where}' doesn't exist`);
  }
  const triggers = table.triggers.filter((trigger) => trigger.name !== statement.name);
  return tableOutcome(keyspace, 'UPDATED', { ...table, triggers });
}
