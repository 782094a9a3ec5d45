# Settings for a Superset that lives for one test, on loopback. Its metadata is SQLite under SUPERSET_HOME.
import os

SECRET_KEY = os.environ["SUPERSET_SECRET_KEY"]
# The test calls the API with a token, over plain HTTP.
WTF_CSRF_ENABLED = False
TALISMAN_ENABLED = False
