"""The services of docker/compose.yaml."""

from pathlib import Path

import yaml  # Prefect brings it

FILE = Path(__file__).parents[2] / "docker" / "compose.yaml"
SERVICES = yaml.safe_load(FILE.read_bytes())["services"]
