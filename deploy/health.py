"""The container's health check. It fails unless the server on this machine answers."""

import os
import sys
from http.client import HTTPConnection

base = os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
server = HTTPConnection("127.0.0.1", 8501, timeout=4)
server.request("GET", f"/{base}/_stcore/health" if base else "/_stcore/health")
sys.exit(server.getresponse().status != 200)
