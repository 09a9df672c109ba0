"""Runs the job that ../job.ts describes with the Python driver."""

import json
import sys

from cassandra.auth import PlainTextAuthProvider
from cassandra.cluster import Cluster
from cassandra.query import SimpleStatement


def run_step(session, step):
    if "values" in step:
        statement = session.prepare(step["cql"]).bind(step["values"])
    else:
        statement = SimpleStatement(step["cql"])
    statement.fetch_size = step["pageSize"]
    future = session.execute_async(statement, timeout=60)
    rows = future.result()
    payload = (future.custom_payload or {}).get("explain")
    result = {
        "columns": rows.column_names,
        "payload": payload and payload.decode(),
        "warnings": future.warnings,
        "pages": [],
    }
    while True:
        result["pages"].append([str(row[0]) for row in rows.current_rows])
        if not rows.has_more_pages:
            return result
        rows.fetch_next_page()


def run_target(job, target):
    cluster = Cluster(
        [target["host"]],
        port=target["port"],
        protocol_version=target["version"],
        compression=target["compression"] != "none" and target["compression"],
        auth_provider=PlainTextAuthProvider(job["username"], job["password"]),
        connect_timeout=60,
        control_connection_timeout=60,
    )
    try:
        session = cluster.connect()
        return [run_step(session, step) for step in job["steps"]]
    except Exception as error:
        return repr(error)
    finally:
        cluster.shutdown()


if __name__ == "__main__":
    job = json.loads(sys.argv[1])
    json.dump([run_target(job, target) for target in job["targets"]], sys.stdout)
