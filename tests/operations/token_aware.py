"""Connects and prints the nodes it knows. Then, for each line of keys, reads them and prints a line."""

import json
import sys

from cassandra.auth import PlainTextAuthProvider
from cassandra.cluster import EXEC_PROFILE_DEFAULT, Cluster, ExecutionProfile
from cassandra.policies import DCAwareRoundRobinPolicy, TokenAwarePolicy

host, port, cql = sys.argv[1:]
policy = TokenAwarePolicy(DCAwareRoundRobinPolicy("datacenter1"))
with Cluster(
    [host],
    port=int(port),
    protocol_version=5,
    auth_provider=PlainTextAuthProvider("cassandra", "cassandra"),
    execution_profiles={EXEC_PROFILE_DEFAULT: ExecutionProfile(policy, request_timeout=60)},
    connect_timeout=60,
    control_connection_timeout=60,
) as cluster:
    session = cluster.connect(wait_for_all_pools=True)
    statement = session.prepare(cql)
    print(json.dumps([str(node.endpoint) for node in cluster.metadata.all_hosts()]), flush=True)
    for line in sys.stdin:
        for key in json.loads(line):
            session.execute(statement, [key])
        print("null", flush=True)
