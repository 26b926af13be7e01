"""Sources by address, service and database. Each is fetched into snapshots, which are files.

`fetch.py` does the work, and is the only way to the modules that import requests or SQLAlchemy.
"""
