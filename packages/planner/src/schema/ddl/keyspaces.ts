import type {
  AlterKeyspaceStatement,
  CreateKeyspaceStatement,
  DropKeyspaceStatement,
  Property,
} from '@cql-explain/grammar';
import type { SchemaChange } from '@cql-explain/values';
import { invalid, StatementError } from '../../errors.ts';
import { newKeyspace } from '../build.ts';
import { isSystemKeyspace } from '../lookup.ts';
import type { Keyspace } from '../model.ts';
import {
  booleanProperty,
  checkPropertyNames,
  mapProperty,
  misconfigured,
  type Properties,
} from '../options/properties.ts';
import {
  prepareReplication,
  replicationOf,
  replicationWarnings,
  totalFactor,
} from '../options/replication.ts';
import { type Outcome, propertiesOf, type Step, skipOrRefuse } from './step.ts';

export function createKeyspace(statement: CreateKeyspaceStatement, step: Step): Outcome {
  const { keyspaceName: name } = step;
  const properties = checkedProperties(statement.properties);
  const requested = mapProperty(properties, 'replication');
  if (!requested) throw invalid("Missing mandatory option 'replication'");
  if (step.keyspace) {
    if (statement.ifNotExists) return undefined;
    throw new StatementError('already-exists', `Cannot add existing keyspace "${name}"`, {
      keyspace: name,
      name: '',
    });
  }
  const durableWrites = booleanProperty(properties, 'durable_writes') ?? true;
  const options = prepareReplication(name, requested, new Map(), step.context.datacenters);
  return outcome(step, 'CREATED', { ...newKeyspace(name, options), durableWrites });
}

export function alterKeyspace(statement: AlterKeyspaceStatement, step: Step): Outcome {
  const { keyspace, keyspaceName: name } = step;
  const properties = checkedProperties(statement.properties);
  if (!keyspace) return skipOrRefuse(statement.ifExists, `Keyspace '${name}' doesn't exist`);
  const durableWrites = booleanProperty(properties, 'durable_writes') ?? keyspace.durableWrites;
  const requested = mapProperty(properties, 'replication');
  const replicationOptions = requested?.size
    ? prepareReplication(name, requested, keyspace.replicationOptions, step.context.datacenters)
    : keyspace.replicationOptions;
  const replication = replicationOf(replicationOptions);
  const result = outcome(step, 'UPDATED', { ...keyspace, durableWrites, replication, replicationOptions });
  if (totalFactor(replication) > totalFactor(keyspace.replication)) {
    step.warn(
      'When increasing replication factor you need to run a full (-full) repair to distribute the data.',
    );
  }
  return result;
}

export function dropKeyspace(statement: DropKeyspaceStatement, step: Step): Outcome {
  if (!step.keyspace)
    return skipOrRefuse(statement.ifExists, `Keyspace '${step.keyspaceName}' doesn't exist`);
  return outcome(step, 'DROPPED', undefined);
}

function checkedProperties(nodes: readonly Property[]): Properties {
  const properties = propertiesOf(nodes);
  checkPropertyNames(properties, ['replication', 'durable_writes']);
  const replication = mapProperty(properties, 'replication');
  if (replication?.size && !replication.has('class'))
    throw misconfigured('Missing replication strategy class');
  return properties;
}

function outcome(step: Step, change: SchemaChange['change'], keyspace: Keyspace | undefined): Outcome {
  const { datacenters } = step.context;
  if (keyspace && datacenters && !isSystemKeyspace(keyspace.name)) {
    for (const warning of replicationWarnings(keyspace.name, keyspace.replication, datacenters))
      step.warn(warning);
  }
  return { keyspace, change: { change, target: 'KEYSPACE', keyspace: step.keyspaceName } };
}
