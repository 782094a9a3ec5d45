"""Answers each JSON string of SQL on standard input with a JSON line of rows or an error: spark_peer.py THREADS."""

import json
import sys

from pyspark.sql import SparkSession

threads = sys.argv[1]
settings = {
    "spark.driver.memory": "8g",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
    # The defaults suit a cluster: 200 partitions would be mostly overhead here.
    "spark.sql.shuffle.partitions": threads,
    "spark.sql.autoBroadcastJoinThreshold": "32m",
    "spark.sql.join.preferSortMergeJoin": "false",
    "spark.sql.session.timeZone": "UTC",
}
spark = SparkSession.builder.master(f"local[{threads}]").config(map=settings).getOrCreate()

for line in sys.stdin:
    try:
        rows = spark.sql(json.loads(line).strip().rstrip(";")).collect()
        reply = {"rows": [[None if value is None else str(value) for value in row] for row in rows]}
    except Exception as error:
        reply = {"error": str(error)[:300]}
    print(json.dumps(reply), flush=True)
