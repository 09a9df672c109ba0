const words = (list: string): readonly string[] => list.trim().split(/\s+/);

/** Never a name without quotes. */
export const RESERVED: ReadonlySet<string> = new Set(
  words(`
    ADD ALLOW ALTER AND APPLY ASC AUTHORIZE BATCH BEGIN BY COLUMNFAMILY CREATE DELETE DESC DESCRIBE DROP
    ENTRIES EXECUTE FALSE FROM FULL GRANT IF IN INDEX INFINITY INSERT INTO IS KEYSPACE LIMIT MATERIALIZED
    MODIFY NAN NORECURSIVE NOT NULL OF ON OR ORDER PRIMARY RENAME REVOKE SCHEMA SELECT SET TABLE TO TOKEN
    TRUE TRUNCATE UNLOGGED UPDATE USE USING VIEW WHERE WITH`),
);

/** Any name but that of a user-defined type. */
export const NATIVE_TYPES: ReadonlySet<string> = new Set(
  words(`
    ASCII BIGINT BLOB BOOLEAN COUNTER DATE DECIMAL DOUBLE DURATION FLOAT INET INT SMALLINT TEXT TIME
    TIMESTAMP TIMEUUID TINYINT UUID VARCHAR VARINT`),
);

/** Words with a syntax of their own where a function's or a type's name could stand. */
const SPECIAL_FORMS = new Set(words('CAST COUNT DISTINCT JSON KEY MAXWRITETIME TTL WRITETIME'));

const OTHER_UNRESERVED = new Set(
  words(`
    ACCESS AGGREGATE AGGREGATES ALL ANN AS CALLED CIDRS CLUSTER CLUSTERING COLUMNFAMILIES COMPACT CONTAINS
    CUSTOM DATACENTERS DEFAULT EXISTS FILTERING FINALFUNC FROZEN FUNCTION FUNCTIONS GROUP HASHED IDENTITY
    INITCOND INPUT INTERNALS KEYS KEYSPACES LANGUAGE LIKE LIST LOGIN MAP MASKED MBEAN MBEANS NOLOGIN
    NOSUPERUSER ONLY OPTIONS PARTITION PASSWORD PER PERMISSION PERMISSIONS REPLACE RETURNS ROLE ROLES
    SELECT_MASKED SFUNC STATIC STORAGE STYPE SUPERUSER TABLES TRIGGER TUPLE TYPE TYPES UNMASK UNSET USER
    USERS VALUES VECTOR`),
);

/** After DESCRIBE these are never the name of the thing to describe. */
export const DESCRIBE_TOPICS: ReadonlySet<string> = new Set(
  words('AGGREGATES CLUSTER COLUMNFAMILIES FUNCTIONS KEYSPACES TABLES TYPES'),
);

/** Cassandra keeps these back for future types, but only where they are written in lower case. */
export const FUTURE_TYPE_NAMES: ReadonlySet<string> = new Set(
  words('bitstring byte complex enum interval macaddr'),
);

// The functions below take a word in upper case.

export function isUnreservedKeyword(word: string): boolean {
  return OTHER_UNRESERVED.has(word) || NATIVE_TYPES.has(word) || SPECIAL_FORMS.has(word);
}

export function canNameFunction(word: string): boolean {
  return word === 'TOKEN' || word === 'COUNT' || !(RESERVED.has(word) || SPECIAL_FORMS.has(word));
}

export function canNameType(word: string): boolean {
  return word === 'KEY' || !(RESERVED.has(word) || SPECIAL_FORMS.has(word) || NATIVE_TYPES.has(word));
}
