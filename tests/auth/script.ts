/**
 * Statements about roles and grants, as `caller: statement`. `$` stands for the run's own prefix, and
 * `root` is the superuser. A line of dashes waits until Cassandra's caches have forgotten older grants.
 */
export const SCHEMA = `
root: CREATE KEYSPACE $ks WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}
root: CREATE TABLE $ks.plain (k int PRIMARY KEY, v int)
root: CREATE INDEX plain_v ON $ks.plain (v)
root: CREATE TABLE $ks.masked (k int, c int MASKED WITH DEFAULT, secret text MASKED WITH DEFAULT, PRIMARY KEY (k, c))
root: CREATE TABLE $ks.base (k int PRIMARY KEY, v int, secret text MASKED WITH DEFAULT)
root: CREATE MATERIALIZED VIEW $ks.by_v AS SELECT * FROM $ks.base WHERE k IS NOT NULL AND v IS NOT NULL PRIMARY KEY (v, k)
root: INSERT INTO $ks.masked (k, c, secret) VALUES (1, 2, 'hidden')
root: INSERT INTO $ks.base (k, v, secret) VALUES (1, 1, 'hidden')`;

export const ROLES = `
root: CREATE ROLE $team
root: CREATE ROLE $team
root: CREATE ROLE IF NOT EXISTS $team WITH LOGIN = true
root: CREATE ROLE ''
root: CREATE ROLE $x WITH OPTIONS = {'a': 'b'}
root: CREATE ROLE $x WITH HASHED PASSWORD = 'plain'
root: CREATE ROLE $x WITH ACCESS TO DATACENTERS {'mars'}
root: CREATE ROLE $x WITH ACCESS FROM CIDRS {'office'}
root: CREATE ROLE $dc WITH ACCESS TO DATACENTERS {'datacenter1'} AND ACCESS FROM ALL CIDRS
root: CREATE ROLE $boss WITH SUPERUSER = true
root: CREATE ROLE $staff
root: CREATE USER $bob WITH PASSWORD 'secret'
root: CREATE USER $admin WITH PASSWORD 'secret' NOSUPERUSER
root: CREATE USER $deputy WITH HASHED PASSWORD 'SECRET_HASH'
root: ALTER ROLE $team
root: ALTER ROLE $nobody WITH LOGIN = true
root: ALTER ROLE IF EXISTS $nobody WITH LOGIN = true
root: ALTER ROLE $team WITH ACCESS TO ALL DATACENTERS
root: ALTER ROLE $team WITH ACCESS FROM ALL CIDRS
root: GRANT $staff TO $team
root: GRANT $team TO $bob
root: GRANT $boss TO $deputy
root: GRANT $team TO $bob
root: GRANT $staff TO $bob
root: GRANT $bob TO $staff
root: GRANT $bob TO $bob
root: GRANT $nobody TO $bob
root: GRANT $team TO $nobody
root: REVOKE $staff FROM $bob
root: REVOKE $bob FROM $bob
root: GRANT SELECT ON KEYSPACE $ks TO $staff
root: GRANT SELECT, MODIFY, EXECUTE ON KEYSPACE $ks TO $staff
root: GRANT ALL ON $ks.plain TO $team
root: REVOKE DROP, UNMASK ON $ks.plain FROM $team
root: REVOKE DROP, ALTER ON $ks.plain FROM $team
root: GRANT CREATE ON ALL TABLES IN KEYSPACE $ks TO $bob
root: GRANT EXECUTE ON ALL FUNCTIONS IN KEYSPACE $ks TO $bob
root: GRANT DESCRIBE ON ALL MBEANS TO $bob
root: GRANT CREATE ON ALL ROLES TO $admin
root: GRANT CREATE ON ALL KEYSPACES TO $admin
root: GRANT DROP ON ROLE $boss TO $admin
root: GRANT DESCRIBE ON ROLE $team TO $admin
root: GRANT SELECT ON $ks.nothing TO $bob
root: GRANT SELECT ON KEYSPACE $nothing TO $bob
root: GRANT SELECT ON plain TO $bob
root: GRANT SELECT ON $ks.plain TO $nobody
root: GRANT ALTER ON ROLE $nobody TO $bob
root: GRANT EXECUTE ON FUNCTION f(int) TO $bob
root: GRANT MODIFY ON system_auth.roles TO $dc
root: GRANT SELECT ON system_auth.roles TO $dc
root: GRANT ALL ON KEYSPACE system TO $dc
root: ADD IDENTITY '$id' TO ROLE '$boss'
root: ADD IDENTITY '$id' TO ROLE '$bob'
root: ADD IDENTITY IF NOT EXISTS '$id' TO ROLE '$bob'
root: ADD IDENTITY '$other' TO ROLE '$nobody'
root: DROP IDENTITY '$other'
root: DROP IDENTITY IF EXISTS '$other'
---
root: LIST ROLES
root: LIST USERS
root: LIST ROLES OF $bob
root: LIST ROLES OF $bob NORECURSIVE
root: LIST ROLES OF $nobody
root: LIST ALL
root: LIST ALL OF $bob
root: LIST ALL OF $bob NORECURSIVE
root: LIST ALL OF $boss
root: LIST ALL OF $nobody
root: LIST SELECT, MODIFY ON $ks.plain OF $bob
root: LIST ALL ON $ks.plain OF $bob NORECURSIVE
root: LIST ALL ON $ks.nothing
root: SELECT role, can_login, is_superuser, member_of FROM system_auth.roles WHERE role IN ('$bob', '$boss', '$team')
root: SELECT * FROM system_auth.role_members WHERE role = '$team'
root: SELECT * FROM system_auth.role_permissions WHERE role = '$bob'
root: SELECT * FROM system_auth.resource_role_permissons_index WHERE resource = 'data/$ks'
root: SELECT * FROM system_auth.identity_to_role WHERE identity = '$id'
root: DROP TABLE system_auth.roles
root: DROP KEYSPACE system_traces
root: CREATE TABLE system.t (k int PRIMARY KEY)
bob: LIST ROLES
bob: LIST ROLES NORECURSIVE
bob: LIST USERS
bob: LIST ROLES OF $team
bob: LIST ROLES OF $admin
bob: LIST ROLES OF $nobody
bob: LIST ALL
bob: LIST ALL OF $bob
bob: LIST ALL OF $staff
bob: LIST ALL OF $admin
bob: CREATE ROLE $x
bob: ALTER ROLE $bob WITH LOGIN = false
bob: ALTER ROLE $bob WITH SUPERUSER = true
bob: ALTER ROLE $team WITH SUPERUSER = true
bob: ALTER ROLE $admin WITH SUPERUSER = true
bob: ALTER ROLE $admin WITH LOGIN = false
bob: ALTER ROLE $bob WITH ACCESS TO ALL DATACENTERS
bob: ALTER ROLE $bob WITH ACCESS FROM ALL CIDRS
bob: DROP ROLE $team
bob: GRANT $boss TO $bob
bob: GRANT SELECT ON $ks.plain TO $dc
bob: GRANT DROP ON $ks.plain TO $dc
bob: GRANT SELECT ON $ks.base TO $dc
bob: GRANT ALTER ON ROLE $team TO $dc
bob: DROP IDENTITY '$id'
bob: CREATE TABLE $ks.bobs (k int PRIMARY KEY)
bob: CREATE TYPE $ks.point (x int)
admin: LIST ALL OF $team
admin: LIST ROLES OF $team
admin: CREATE ROLE $x WITH SUPERUSER = true
admin: CREATE ROLE $made
admin: CREATE KEYSPACE $own WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}
admin: DROP ROLE $boss
admin: ADD IDENTITY '$other' TO ROLE '$boss'
admin: DROP IDENTITY '$id'
deputy: LIST USERS
deputy: ALTER ROLE $boss WITH SUPERUSER = false
deputy: DROP ROLE $deputy
deputy: DROP ROLE $nobody
deputy: DROP ROLE IF EXISTS $nobody
root: LIST ALL OF $admin
root: LIST ALL ON $ks.bobs OF $bob NORECURSIVE
---
admin: GRANT $made TO $dc
admin: DROP ROLE $made
admin: DROP KEYSPACE $own
bob: DROP TABLE $ks.bobs
root: DROP ROLE $team
root: LIST ALL OF $admin
root: LIST ALL OF $bob
root: LIST ROLES OF $dc
root: LIST ROLES OF $bob
---
bob: SELECT * FROM $ks.plain`;

/** Each entry is the grants of one role, which then tries all of `ATTEMPTS`. */
export const GRANT_SETS: readonly (readonly string[])[] = [
  [],
  ['SELECT ON ALL KEYSPACES'],
  ['MODIFY ON KEYSPACE $ks'],
  ['SELECT, MODIFY ON ALL TABLES IN KEYSPACE $ks'],
  ['SELECT, MODIFY ON $ks.base', 'SELECT ON KEYSPACE system_auth'],
  ['SELECT, MODIFY, UNMASK ON $ks.by_v'],
  ['SELECT ON KEYSPACE $ks', 'SELECT_MASKED ON $ks.masked', 'UNMASK ON $ks.base'],
  ['SELECT ON KEYSPACE $ks', 'UNMASK ON $ks.masked', 'UNMASK ON $ks.by_v'],
  ['ALTER ON $ks.plain', 'DROP ON ALL TABLES IN KEYSPACE $ks'],
  ['CREATE, ALTER ON KEYSPACE $ks'],
  ['CREATE, DROP ON ALL KEYSPACES'],
];

/** None of them changes the schema, even where it is allowed. */
export const ATTEMPTS: readonly string[] = `
SELECT k FROM $ks.plain WHERE k = 0
SELECT * FROM $ks.masked
SELECT * FROM $ks.masked WHERE k = 1 AND (c) > (0) AND secret = 'hidden' ALLOW FILTERING
SELECT * FROM $ks.masked WHERE k = 1 ORDER BY c DESC
SELECT * FROM $ks.base WHERE k = 1
SELECT * FROM $ks.by_v WHERE v = 1
SELECT * FROM $ks.by_v WHERE secret = 'hidden' ALLOW FILTERING
SELECT key FROM system.local
SELECT keyspace_name FROM system_schema.tables WHERE keyspace_name = '$ks'
SELECT * FROM system_traces.events WHERE session_id IN ()
SELECT * FROM system.built_views WHERE keyspace_name IN ()
SELECT role FROM system_auth.roles WHERE role = 'cassandra'
INSERT INTO $ks.plain (k, v) VALUES (1, 1)
UPDATE $ks.plain SET v = 1 WHERE k = 9 IF EXISTS
DELETE FROM $ks.masked WHERE k = 1 AND c = 2 IF secret = 'guess'
UPDATE $ks.base SET v = 1 WHERE k = 1
BEGIN BATCH DELETE FROM $ks.plain WHERE k = 2; DELETE FROM $ks.base WHERE k = 2; APPLY BATCH
TRUNCATE $ks.by_v
USE $ks
CREATE KEYSPACE IF NOT EXISTS $ks WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}
ALTER KEYSPACE IF EXISTS $none WITH durable_writes = true
DROP KEYSPACE IF EXISTS $none
CREATE TABLE IF NOT EXISTS plain (k int PRIMARY KEY)
ALTER TABLE plain DROP IF EXISTS nothing
DROP TABLE IF EXISTS nothing
CREATE INDEX IF NOT EXISTS plain_v ON plain (v)
DROP INDEX IF EXISTS nothing
CREATE MATERIALIZED VIEW IF NOT EXISTS by_v AS SELECT * FROM base WHERE k IS NOT NULL AND v IS NOT NULL PRIMARY KEY (v, k)
ALTER MATERIALIZED VIEW by_v WITH gc_grace_seconds = 0
DROP MATERIALIZED VIEW IF EXISTS nothing
ALTER TYPE IF EXISTS nothing ADD x int
DROP TYPE IF EXISTS nothing`
  .trim()
  .split('\n');
