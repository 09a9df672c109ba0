-- A value of every type, and the awkward ones. values.txt is what cqlsh prints for it.
CREATE TYPE address (street text, "Zip" int, seen timestamp);
CREATE TABLE numbers (id int PRIMARY KEY, b bigint, v varint, d decimal, f float, g double, t tinyint, ok boolean);
INSERT INTO numbers (id, b, v, d, f, g, t, ok) VALUES (1, -9223372036854775808, 123456789012345678901234567890, 1.500, 0.1, 3.141592653589793, -128, true);
INSERT INTO numbers (id, b, v, d, f, g, ok) VALUES (2, 9007199254740993, -1, 1e30, 1e10, 123456.789, false);
INSERT INTO numbers (id, d, f, g) VALUES (3, -0.00000001, NaN, -Infinity);
INSERT INTO numbers (id, d, f, g) VALUES (4, 0.00, 1.015625, 0.000012345678);
INSERT INTO numbers (id, b, f, g) VALUES (5, blobAsBigint(0x), -0.0, 99999.999999);
SELECT * FROM numbers;
CREATE TABLE times (id int PRIMARY KEY, at timestamp, day date, clock time, span duration, ip inet, u timeuuid);
INSERT INTO times (id, at, day, clock, span, ip, u) VALUES (1, '2024-03-01 12:00:00.25+0100', '2024-02-29', '23:59:59.000000001', 14mo3d25h1ns, '2001:db8:0:0:1:0:0:1', 50554d6e-29bb-11e5-b345-feff819cdc9f);
INSERT INTO times (id, at, day, clock, span, ip) VALUES (2, -1, 0, 0, -2w, '10.0.0.1');
INSERT INTO times (id, at, day, ip) VALUES (3, 253402300800000, '0001-01-01', '::1');
SELECT * FROM times;
CREATE TABLE texts (id int PRIMARY KEY, "Näme" text, raw blob);
INSERT INTO texts (id, "Näme", raw) VALUES (1, '東京 crème', 0xcafe);
INSERT INTO texts (id, "Näme", raw) VALUES (2, 'it''s a\b
c', 0x);
INSERT INTO texts (id, "Näme") VALUES (3, blobAsText(0x1b5b324a07c29b));
INSERT INTO texts (id, "Näme") VALUES (4, '');
SELECT * FROM texts;
CREATE TABLE nested (id int PRIMARY KEY, l list<text>, s set<inet>, m map<text, frozen<list<double>>>, t tuple<int, date, blob>, a frozen<address>, e vector<float, 3>);
INSERT INTO nested (id, l, s, m, t, a, e) VALUES (1, ['it''s', ''], {'1.2.3.4', '2.0.0.1'}, {'a': [1.0, 2.5]}, (1, '2024-01-01', 0x00), {street: 'x', seen: 0}, [0.1, -2, 1e-7]);
INSERT INTO nested (id) VALUES (2);
SELECT * FROM nested;
EXPAND ON
SELECT * FROM nested;
EXPAND OFF
