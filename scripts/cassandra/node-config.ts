import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cacheFolder } from './cache.ts';

export interface NodeLayout {
  readonly address: string;
  readonly folder: string;
  readonly nativePort: number;
  readonly storagePort: number;
  readonly jmxPort: number;
}

export function clusterFolder(nativePort: number): string {
  return cacheFolder(`cluster-${nativePort}`);
}

/** The other ports follow the native one, so clusters ten ports apart can run side by side. */
export function nodeLayout(nativePort: number, node: number): NodeLayout {
  return {
    address: `127.0.0.${node}`,
    folder: join(clusterFolder(nativePort), `node-${node}`),
    nativePort,
    storagePort: nativePort + 1,
    jmxPort: nativePort + 1 + node,
  };
}

/** JSON is YAML. */
export function cassandraYaml(node: NodeLayout): string {
  const config = {
    cluster_name: 'cql-explain',
    partitioner: 'org.apache.cassandra.dht.Murmur3Partitioner',
    num_tokens: 16,
    auto_bootstrap: false,
    endpoint_snitch: 'SimpleSnitch',
    seed_provider: [
      {
        class_name: 'org.apache.cassandra.locator.SimpleSeedProvider',
        parameters: [{ seeds: `127.0.0.1:${node.storagePort}` }],
      },
    ],
    listen_address: node.address,
    rpc_address: node.address,
    native_transport_port: node.nativePort,
    storage_port: node.storagePort,
    commitlog_sync: 'periodic',
    commitlog_sync_period: '10s',
    auto_snapshot: false,
    authenticator: 'PasswordAuthenticator',
    authorizer: 'CassandraAuthorizer',
    // Off by default, and covered by the tests.
    materialized_views_enabled: true,
    sasi_indexes_enabled: true,
    dynamic_data_masking_enabled: true,
    user_defined_functions_enabled: true,
    ...JSON.parse(process.env.CASSANDRA_YAML ?? '{}'),
  };
  return JSON.stringify(config, null, 2);
}

export const LOGBACK_XML: string = `<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%date %-5level %logger{0}: %message%n</pattern></encoder>
  </appender>
  <root level="INFO"><appender-ref ref="console"/></root>
</configuration>
`;

/** The JDK internals that Cassandra reaches into on Java 17. */
const OPENED_PACKAGES: Readonly<Record<string, string>> = {
  'java.base':
    'java.io java.lang java.lang.module java.lang.reflect java.net java.nio java.util java.util.concurrent ' +
    'java.util.concurrent.atomic jdk.internal.loader jdk.internal.math jdk.internal.misc jdk.internal.module ' +
    'jdk.internal.ref jdk.internal.reflect jdk.internal.util.jar sun.nio.ch',
  'java.management.rmi': 'com.sun.jmx.remote.internal.rmi',
  'java.rmi': 'sun.rmi.registry sun.rmi.server',
  'java.sql': 'java.sql',
  'jdk.management': 'com.sun.management.internal',
};

function sharedArguments(jars: string, node: NodeLayout): string[] {
  const opens = Object.entries(OPENED_PACKAGES).flatMap(([module, packages]) =>
    packages.split(' ').map((name) => `--add-opens=${module}/${name}=ALL-UNNAMED`),
  );
  return [
    ...opens,
    `-Dlogback.configurationFile=${join(node.folder, 'logback.xml')}`,
    '-cp',
    join(jars, '*'),
  ];
}

export function daemonArguments(jars: string, node: NodeLayout): string[] {
  const memoryMeter = readdirSync(jars).find((jar) => jar.startsWith('jamm-'));
  if (memoryMeter === undefined) throw new Error(`${jars} has no jamm jar; delete its folder to reinstall`);
  const properties = {
    'jdk.attach.allowAttachSelf': true,
    'cassandra-foreground': true,
    'cassandra.config': pathToFileURL(join(node.folder, 'cassandra.yaml')),
    'cassandra.storagedir': node.folder,
    'cassandra.triggers_dir': join(node.folder, 'triggers'),
    'cassandra.jmx.local.port': node.jmxPort,
    // These waits and flushes protect a cluster that matters; this one is thrown away.
    'cassandra.skip_wait_for_gossip_to_settle': 0,
    'cassandra.ring_delay_ms': 1000,
    'cassandra.superuser_setup_delay_ms': 0,
    'cassandra.test.flush_local_schema_changes': false,
  };
  return [
    `-Xmx${process.env.CASSANDRA_HEAP ?? '1536M'}`,
    '-XX:+UseG1GC',
    `-javaagent:${join(jars, memoryMeter)}`,
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
    ...sharedArguments(jars, node),
    'org.apache.cassandra.service.CassandraDaemon',
  ];
}

export function nodetoolArguments(jars: string, node: NodeLayout, command: readonly string[]): string[] {
  return [
    ...sharedArguments(jars, node),
    'org.apache.cassandra.tools.NodeTool',
    '--port',
    String(node.jmxPort),
    ...command,
  ];
}
