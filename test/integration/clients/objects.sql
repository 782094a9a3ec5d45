-- Both Firesteel and PostgreSQL run this.
CREATE TABLE every_type (
  id integer NOT NULL,
  flag boolean,
  small smallint,
  big bigint,
  single real,
  wide double precision,
  price numeric(12, 2),
  exact numeric,
  words text,
  code varchar(8),
  padded char(4),
  bytes bytea,
  day date,
  clock time,
  wall timestamp,
  instant timestamptz,
  span interval,
  key uuid,
  document json,
  tree jsonb,
  counts integer[],
  weights double precision[],
  tags text[]
);
INSERT INTO every_type VALUES (
  1, true, -32768, 9007199254740993, 1.5, -2.25e-7, 1234567890.12, 0.000012300, 'Córdoba 🔥 ''q'' \', 'ab', 'xy',
  '\x00ff10', '1999-12-31', '23:59:58.5', '2024-02-29 01:02:03.456', '1969-07-20 20:17:40+00', '3 days 04:05:06',
  'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"b": 1, "a": [true]}', '{"b": 1, "a": [null]}', '{1,-2,3}', '{0.5,2}',
  '{plain,"a,b","say \"hi\""}'
);
INSERT INTO every_type (id) VALUES (2);

CREATE SCHEMA sales;
CREATE TABLE sales."Orders" (id bigint NOT NULL, quantity integer DEFAULT 1, "Ship To" text);
INSERT INTO sales."Orders" SELECT n, n % 7, 'dock ' || n % 3 FROM generate_series(1, 250) AS n;
COMMENT ON SCHEMA sales IS 'What was sold';
COMMENT ON TABLE sales."Orders" IS 'One row for each order';
COMMENT ON COLUMN sales."Orders".quantity IS 'In crates';

-- Written as PostgreSQL prints it, since Firesteel shows a view as it was written.
CREATE VIEW flagged AS SELECT every_type.id,
    every_type.words
   FROM every_type
  WHERE every_type.flag;

CREATE FUNCTION with_tax(amount numeric, rate integer) RETURNS numeric LANGUAGE sql AS 'SELECT amount * (100 + rate) / 100';
