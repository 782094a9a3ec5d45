-- What Spark 4 ran to write the folders beside this file. ${dir} stands for this folder.

CREATE TEMP VIEW rows AS
SELECT id, id % 3 = 0 AS flag, CAST(id - 5 AS TINYINT) AS tiny, nullif(CAST(id * 1000 AS INT), 2000) AS medium,
  9223372036854775800 - id AS large, CAST(id / 4 AS FLOAT) AS single, if(id = 1, double('NaN'), id / 3) AS real,
  CAST(id * -1.25 AS DECIMAL(9, 2)) AS price, CAST(id * 1234567890123456789012.5 AS DECIMAL(38, 4)) AS huge,
  element_at(array('plain', 'a,"b" <&> é😀', 'back\\slash', NULL), CAST(id % 4 + 1 AS INT)) AS note,
  date_add(DATE '1969-12-28', CAST(id AS INT)) AS day, timestamp_millis(id * 86400123 - 1000) AS instant,
  CAST(timestamp_millis(id * 3600001) AS TIMESTAMP_NTZ) AS clock,
  CAST(concat('é', id) AS BINARY) AS bytes, if(id = 2, NULL, sequence(0, id % 3)) AS list,
  if(id = 3, NULL, named_struct('n', id, 'inner', array(named_struct('s', concat('s', id))))) AS nested,
  map('k', id, 'other', -id) AS pairs,
  nullif(concat('a/b=', id % 3), 'a/b=2') AS part
FROM range(12);

CREATE TABLE parquet_snappy USING parquet OPTIONS (compression 'snappy')
PARTITIONED BY (part) LOCATION '${dir}/parquet-snappy' AS SELECT * FROM rows;

CREATE TABLE json_gzip USING json OPTIONS (compression 'gzip')
PARTITIONED BY (part) LOCATION '${dir}/json-gzip' AS SELECT * FROM rows;

CREATE TABLE csv_deflate USING csv OPTIONS (compression 'deflate')
PARTITIONED BY (part) LOCATION '${dir}/csv-deflate' AS SELECT * EXCEPT (bytes, list, nested, pairs) FROM rows;

CREATE TABLE xml_gzip USING xml OPTIONS (compression 'gzip', rowTag 'row')
PARTITIONED BY (part) LOCATION '${dir}/xml-gzip' AS SELECT * FROM rows;

CREATE TABLE avro_snappy USING org.apache.spark.sql.avro.AvroFileFormat OPTIONS (compression 'snappy')
PARTITIONED BY (part) LOCATION '${dir}/avro-snappy' AS SELECT * FROM rows;

CREATE TABLE avro_deflate USING org.apache.spark.sql.avro.AvroFileFormat OPTIONS (compression 'deflate')
PARTITIONED BY (part) LOCATION '${dir}/avro-deflate' AS SELECT * FROM rows;

CREATE TABLE avro_zstandard USING org.apache.spark.sql.avro.AvroFileFormat OPTIONS (compression 'zstandard')
PARTITIONED BY (part) LOCATION '${dir}/avro-zstandard' AS SELECT * FROM rows;

CREATE TABLE text_gzip USING text OPTIONS (compression 'gzip')
PARTITIONED BY (part) LOCATION '${dir}/text-gzip' AS SELECT coalesce(note, '') AS note, part FROM rows;
