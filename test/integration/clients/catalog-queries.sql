-- Queries of the shapes that tools send as they browse, written for the objects in objects.sql.
-- Each must give the same columns, types and rows on Firesteel as on PostgreSQL. A comment names each.

-- Npgsql: types by their receive function
SELECT ns.nspname, t.oid, t.typname, t.typnotnull, t.elemtypoid, t.kind
FROM (
  SELECT typ.oid, typ.typnamespace, typ.typname, typ.typnotnull, cls.relkind,
    CASE WHEN proc.proname = 'array_recv' THEN 'a' ELSE typ.typtype END AS kind,
    CASE WHEN proc.proname = 'array_recv' THEN typ.typelem WHEN typ.typtype = 'r' THEN rngsubtype
      WHEN typ.typtype = 'm' THEN (SELECT rngtypid FROM pg_range WHERE rngmultitypid = typ.oid)
      WHEN typ.typtype = 'd' THEN typ.typbasetype END AS elemtypoid
  FROM pg_type AS typ
  LEFT JOIN pg_class AS cls ON cls.oid = typ.typrelid
  LEFT JOIN pg_proc AS proc ON proc.oid = typ.typreceive
  LEFT JOIN pg_range ON pg_range.rngtypid = typ.oid
) AS t JOIN pg_namespace AS ns ON ns.oid = typnamespace
WHERE t.oid IN (16, 25, 1007, 1185, 2278, 3802) ORDER BY CASE WHEN kind IN ('b', 'p') THEN 0 ELSE 1 END, oid;

-- Npgsql: enums
SELECT pg_type.oid, enumlabel FROM pg_enum JOIN pg_type ON pg_type.oid = enumtypid ORDER BY oid, enumsortorder;

-- Power BI: tables
select TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE, (select character_set_name from INFORMATION_SCHEMA.character_sets)
from INFORMATION_SCHEMA.tables where TABLE_SCHEMA not in ('information_schema', 'pg_catalog') order by 1, 2;

-- Power BI: keys
select c.CONSTRAINT_SCHEMA || '_' || c.CONSTRAINT_NAME as NAME, k.COLUMN_NAME, k.ORDINAL_POSITION, r.UPDATE_RULE
from INFORMATION_SCHEMA.table_constraints c
inner join INFORMATION_SCHEMA.key_column_usage k on c.CONSTRAINT_NAME = k.CONSTRAINT_NAME
left join INFORMATION_SCHEMA.REFERENTIAL_CONSTRAINTS r on r.CONSTRAINT_NAME = c.CONSTRAINT_NAME
where c.TABLE_SCHEMA = 'sales' and c.CONSTRAINT_TYPE in ('PRIMARY KEY', 'UNIQUE');

-- information_schema: every column of columns
SELECT * FROM information_schema.columns WHERE table_name IN ('every_type', 'Orders') ORDER BY table_name, ordinal_position;

-- information_schema: the elements of arrays
SELECT c.column_name, e.data_type FROM information_schema.columns c JOIN information_schema.element_types e
  ON (c.table_catalog, c.table_schema, c.table_name, 'TABLE', c.dtd_identifier)
   = (e.object_catalog, e.object_schema, e.object_name, e.object_type, e.collection_type_identifier)
WHERE c.table_name = 'every_type' ORDER BY 1;

-- information_schema: functions and their parameters
SELECT routine_name, routine_type, r.data_type, routine_definition, parameter_name, parameter_mode, p.udt_name
FROM information_schema.routines r JOIN information_schema.parameters p USING (specific_schema, specific_name)
WHERE routine_schema = 'public' ORDER BY ordinal_position;

-- Excel: the sizes of columns
SELECT a.attname AS Name,
  information_schema._pg_char_max_length(information_schema._pg_truetypid(a.*, t.*), a.atttypmod) AS Length,
  (information_schema._pg_numeric_precision(information_schema._pg_truetypid(a.*, t.*),
    information_schema._pg_truetypmod(a.*, t.*)))::information_schema.cardinal_number AS Precision,
  information_schema._pg_numeric_scale(a.atttypid, a.atttypmod) AS Scale,
  information_schema._pg_datetime_precision(a.atttypid, a.atttypmod) AS Digits,
  EXISTS (SELECT NULL FROM pg_constraint k WHERE k.conrelid = c.oid AND a.attnum = ANY (k.conkey)) AS IsKey,
  (SELECT count(1) FROM pg_type o WHERE o.typname = t.typname) > 1 AS isdup, a.attnotnull = 'f' AS Nullable, s.relname
FROM pg_attribute a JOIN pg_type t ON t.oid = atttypid JOIN pg_class c ON c.oid = attrelid
LEFT OUTER JOIN (pg_depend JOIN pg_class s ON objid = s.oid AND s.relkind = 'S' AND classid = 'pg_class'::regclass::oid)
  ON refobjid = attrelid AND refobjsubid = attnum
WHERE attnum > 0 AND attisdropped IS FALSE AND c.relname::varchar LIKE E'every\\_type' AND t.oid::varchar LIKE '%'
ORDER BY attnum;

-- Tableau: foreign keys
SELECT 'firesteel'::name AS catalog, a.attname, i::int2, CASE ref.confupdtype WHEN 'c' THEN 0::int2 ELSE 3::int2 END
FROM (((SELECT conrelid, conkey, confupdtype, generate_series(array_lower(conkey, 1), array_upper(conkey, 1)) AS i
    FROM pg_catalog.pg_constraint WHERE contype = 'f') ref
  INNER JOIN pg_catalog.pg_class c ON c.oid = ref.conrelid)
  INNER JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = conkey[i]);

-- Metabase: privileges on computed names
SELECT NULL AS role, t.schemaname AS schema, t.name AS table,
  pg_catalog.has_any_column_privilege(current_user, '"' || t.schemaname || '"."' || t.name || '"', 'select') AS select,
  pg_catalog.has_table_privilege(current_user, format('%I.%I', t.schemaname, t.name), 'select') AS delete
FROM (SELECT schemaname, tablename AS name FROM pg_catalog.pg_tables UNION SELECT schemaname, viewname FROM pg_views
  UNION SELECT schemaname, matviewname FROM pg_catalog.pg_matviews) t
WHERE t.schemaname !~ '^pg_' AND t.schemaname <> 'information_schema'
  AND pg_catalog.has_schema_privilege(current_user, t.schemaname, 'usage') ORDER BY 2, 3;

-- Metabase: tables with comments
SELECT "c"."relname", "d"."description", "stat"."relid" = "c"."oid" AS counted
FROM "pg_catalog"."pg_class" AS "c" INNER JOIN "pg_catalog"."pg_namespace" AS "n" ON "c"."relnamespace" = "n"."oid"
LEFT JOIN "pg_catalog"."pg_description" AS "d"
  ON "c"."oid" = "d"."objoid" AND "d"."objsubid" = '0' AND "d"."classoid" = 'pg_class'::regclass
LEFT JOIN "pg_stat_user_tables" AS "stat" ON "n"."nspname" = "stat"."schemaname" AND "c"."relname" = "stat"."relname"
WHERE "n"."nspname" IN ('public', 'sales') ORDER BY 1;

-- Metabase: fields
SELECT column_name, CASE WHEN udt_schema IN ('public', 'pg_catalog') THEN format('%s', udt_name) END AS type,
  ordinal_position - 1 AS position, column_default IS NULL AND is_nullable = 'NO' AND is_identity = 'NO' AS required,
  col_description(CAST(CAST(format('%I.%I', CAST(table_schema AS text), CAST(table_name AS text)) AS regclass) AS oid),
    ordinal_position) AS comment
FROM information_schema.columns WHERE table_schema = 'sales' ORDER BY 3;

-- Grafana: the columns of a table on the search path
SELECT quote_ident(column_name) AS "column", data_type, current_setting('server_version_num')::int / 10000 AS version
FROM information_schema.columns
WHERE quote_ident(table_name) = (parse_ident('flagged'))[array_length(parse_ident('flagged'), 1)]
  AND quote_ident(table_schema) IN (
    SELECT CASE WHEN trim(s[i]) = '"$user"' THEN user ELSE trim(s[i]) END
    FROM generate_series(array_lower(string_to_array(current_setting('search_path'), ','), 1),
        array_upper(string_to_array(current_setting('search_path'), ','), 1)) AS i,
      string_to_array(current_setting('search_path'), ',') s)
ORDER BY 1;

-- DBeaver: a name twice, and probes for columns
SELECT n.oid, n.*, pg_catalog.pg_get_expr(c.relpartbound, c.oid), pg_catalog.pg_get_partkeydef(c.oid),
  pg_catalog.pg_total_relation_size(c.oid), pg_catalog.pg_stat_get_numscans(c.oid)
FROM pg_catalog.pg_class c, pg_catalog.pg_enum n WHERE 1 <> 1 LIMIT 1;

-- DBeaver: types
SELECT t.oid, t.typname, t.typlen, t.typbyval, t.typcategory, t.typispreferred, t.typelem, t.typarray, t.typinput,
  t.typoutput, t.typreceive, t.typsend, t.typalign, t.typstorage, t.typcollation, t.oid::regtype AS named,
  format_type(t.oid, NULL) AS plain, format_type(t.oid, -1), format_type(nullif(t.typbasetype, 0), t.typtypmod) AS base
FROM pg_catalog.pg_type t
WHERE t.oid IN (SELECT atttypid FROM pg_attribute WHERE attrelid = 'every_type'::regclass AND attnum > 0)
  OR t.oid IN (18, 22, 24, 26, 28, 30, 1014, 1016, 1187, 2205, 2278) ORDER BY t.oid;

-- DBeaver: keywords, functions and settings
SELECT (SELECT string_agg(word, ',' ORDER BY word) FROM pg_catalog.pg_get_keywords()
    WHERE word <> ALL ('{select,from}'::text[]) AND word IN ('select', 'ilike', 'limit')) AS words,
  p.proargtypes, p.proargtypes[0], p.proargnames, p.prorettype::regtype, p.oid::regprocedure, l.lanname,
  "pg_catalog"."pg_get_function_identity_arguments"(p.oid),
  (SELECT setting FROM pg_catalog.pg_settings WHERE name = 'standard_conforming_strings')
FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang WHERE p.proname = 'with_tax';

-- DataGrip: the state of the server
select round(extract(epoch from pg_postmaster_start_time() at time zone 'UTC')) > 0 as started, current_schemas(false),
  case when pg_catalog.pg_is_in_recovery() then null
    else (pg_catalog.txid_current() % 4294967296)::varchar::bigint > 0 end as has_id,
  (select L.transactionid::varchar::bigint from pg_catalog.pg_locks L where L.transactionid is not null and L.pid < 0
    order by pg_catalog.age(L.transactionid) desc limit 1) as oldest,
  (select ssl from pg_stat_ssl where pid = pg_backend_pid());

-- DataGrip: schemas with their state
select N.oid::bigint > 0 as has_id, N.xmin::varchar::bigint > 0 as has_state, pg_catalog.age(N.xmin) >= 0 as is_past,
  nspname, D.description, pg_catalog.pg_get_userbyid(N.nspowner) "owner"
from pg_catalog.pg_namespace N left join pg_catalog.pg_description D on N.oid = D.objoid where nspname = 'sales'
order by case when nspname = pg_catalog.current_schema() then -1::bigint else N.oid::bigint end;

-- DataGrip: zones
select name, is_dst from pg_catalog.pg_timezone_names where name in ('UTC', 'Asia/Tokyo')
union distinct select abbrev as name, is_dst from pg_catalog.pg_timezone_abbrevs where abbrev in ('CET', 'CEST') order by 1;

-- DataGrip: operators, casts and indexes
select O.oid::regoper::varchar, O.oprcom::regoperator::varchar, O.oprcode::oid::regproc::text,
  pg_catalog.translate(C.castcontext, 'ae', 'AE'), I.indkey::int[], I.indoption[0] & 1, I.indclass::oid[],
  array(select unnest from unnest(I.indcollation) with ordinality order by ordinality)
from pg_catalog.pg_operator O, pg_catalog.pg_cast C, pg_catalog.pg_index I where O.oprnamespace = 2200;

-- pgjdbc: whether a type is an array
SELECT typinput = 'pg_catalog.array_in'::regproc AS is_array, typtype, typname, pg_type.oid
FROM pg_catalog.pg_type LEFT JOIN (
  SELECT ns.oid AS nspoid, r.r FROM pg_namespace AS ns JOIN (
    SELECT s.r, (current_schemas(false))[s.r] AS nspname
    FROM generate_series(1, array_upper(current_schemas(false), 1)) AS s(r)) AS r USING (nspname)
) AS sp ON sp.nspoid = typnamespace WHERE pg_type.oid IN ('28', '1009') ORDER BY sp.r, pg_type.oid DESC;

-- DuckDB: tables, columns and keys in one listing
SELECT relname, attname, pg_type.typname AS type_name, atttypmod, attndims, attnum, attnotnull, NULL AS constraint_key
FROM pg_class JOIN pg_namespace ON relnamespace = pg_namespace.oid JOIN pg_attribute ON pg_class.oid = attrelid
JOIN pg_type ON atttypid = pg_type.oid WHERE attnum > 0 AND relkind IN ('r', 'v') AND nspname IN ('public', 'sales')
UNION ALL
SELECT relname, NULL, NULL, NULL, NULL, NULL, NULL, conname::text FROM pg_class JOIN pg_constraint ON pg_class.oid = conrelid
WHERE contype = 'f' AND (SELECT count(*) FROM pg_settings WHERE name LIKE 'rds%') = 0
ORDER BY 1, attnum;

-- dbt: what each view reads
SELECT DISTINCT v.relname AS dependent, t.relname AS referenced
FROM pg_class v JOIN pg_rewrite r ON v.oid = r.ev_class JOIN pg_depend d ON r.oid = d.objid
JOIN pg_class t ON d.refobjid = t.oid JOIN pg_namespace n ON n.oid = v.relnamespace
WHERE v.oid != t.oid AND n.nspname ILIKE 'PUBLIC' AND NOT pg_is_other_temp_schema(n.oid);

-- The columns of the system relations themselves
SELECT attrelid::regclass, attname, atttypid::regtype, attnum FROM pg_attribute
WHERE attrelid IN ('pg_am'::regclass, 'pg_catalog.pg_tables'::regclass) AND attnum > 0 ORDER BY attrelid, attnum;

-- Names and OIDs
SELECT 'sales."Orders"'::regclass, 'PUBLIC.every_type'::regclass::text, ARRAY['flagged'::regclass], 0::regclass,
  1::regclass, '1259'::regclass, to_regclass('nowhere.nothing'), 'sales'::regnamespace, 'firesteel'::regrole,
  'int[]'::regtype, 'character varying(3)'::regtype, 'timestamp with time zone'::regtype::oid, to_regtype('nothing'),
  'with_tax(numeric,int)'::regprocedure, 'with_tax'::regproc, pg_size_pretty(-10240::bigint), pg_size_pretty(1e13);

-- Names inside other text
SELECT format('SELECT * FROM %s', oid::regclass), concat_ws('.', relnamespace::regnamespace, relname),
  to_json(oid::regclass), jsonb_build_object('type', 23::regtype), array_to_string(ARRAY[23::regtype], ','),
  ROW(23::regtype)::text, '{flagged,pg_am}'::regclass[], (SELECT jsonb_agg(t) FROM (SELECT 25::regtype AS type) t)
FROM pg_class WHERE relname = 'Orders';
