-- What the folder data/ was made by. It also has a role, and a table over a file that is gone.
CREATE SCHEMA shop COMMENT 'For sales';
CREATE TABLE shop.draft (id int NOT NULL, cost decimal(9, 2) DEFAULT 1.5 COMMENT 'Net') COMMENT 'One row a sale';
INSERT INTO shop.draft VALUES (1, 10), (2, DEFAULT);
ALTER TABLE shop.draft RENAME cost TO price;
INSERT INTO shop.draft VALUES (3, NULL);
CREATE FUNCTION shop.gross(net numeric, rate numeric DEFAULT 1.2) RETURNS numeric RETURN net * rate;
CREATE FUNCTION shop.gross(label text) RETURNS text LANGUAGE sql AS $$ SELECT upper(label) $$;
CREATE FUNCTION dear(least_price int) RETURNS TABLE (id int) RETURN SELECT id FROM shop.draft WHERE price >= least_price;
CREATE VIEW priced (sale, gross) AS SELECT id, shop.gross(price) FROM shop.draft;
ALTER TABLE shop.draft RENAME TO sales;

CREATE TABLE every_type (
  a boolean, b tinyint, c smallint, d int, e bigint, f real, g double precision, h decimal(9, 2), i decimal(18, 2),
  j decimal(38, 2), k numeric, l text, m varchar(3), n char(2), o bytea, p date, q time, r timestamp, s timestamptz,
  t interval, u uuid, v json, w jsonb, x oid, y int[], z map<text, struct<"Since": interval, tags: text[]>>);
INSERT INTO every_type VALUES (
  true, -128, 32767, -2147483648, 9223372036854775807, 1.5, 'NaN', -1234567.89, 1234567890123456.78,
  -123456789012345678901234567890123456.78, 1.2300, 'añ😀', 'abc', 'xy', '\x00ff', '0001-01-01', '23:59:59.999999',
  '9999-12-31 23:59:59.999999', '2024-02-29 12:00:00+01', '1 year -2 days 00:00:00.000003',
  'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{ "b":1, "b":2 }', '{"b":1, "a":[]}', 4294967295, ARRAY[1, NULL],
  map('k', named_struct('Since', interval '3 days', 'tags', ARRAY['x'])));
INSERT INTO every_type DEFAULT VALUES;

SET dialect = spark;
CREATE VIEW halves AS SELECT id / 2 AS half, "text" AS word FROM shop.sales;
