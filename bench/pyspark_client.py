"""Runs SQL through pyspark's Spark Connect client: pyspark_client.py URL. Each line in and out is JSON."""

import json
import sys

from pyspark.sql import SparkSession

spark = SparkSession.builder.remote(sys.argv[1]).getOrCreate()
for line in sys.stdin:
    rows = spark.sql(json.loads(line)).collect()
    print(json.dumps([[None if value is None else str(value) for value in row] for row in rows]), flush=True)
spark.stop()
