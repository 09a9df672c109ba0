# Settings for `cql-explain serve --config`. Paths start from this file's folder.
version: 1

host: 127.0.0.1
port: 9043
upstream:
  - db1:9042
  - db2
connectTimeoutMs: 2000

tls:
  cert: certs/server.pem
  key: certs/server.key
upstreamTls:
  ca: certs/cluster-ca.pem
  verifyName: true

monitor:
  port: 9180
logLevel: warn
drainTimeoutMs: 10000
model: model.json

limits:
  maxConnections: 2000
engine:
  maxProbes: 32
  thresholds:
    tombstonesWarn: 500
  disabledAdvice: [logged-batch, full-scan]
