"""The player: a browser application that shows a scene. It knows nothing of runs or Streamlit."""

from importlib.resources import files
from pathlib import Path

WEB = Path(__file__).parent / "web"
PLOTLY_FOLDER = Path(str(files("plotly"))) / "package_data"
