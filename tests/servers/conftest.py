import os
from unittest.mock import patch

import pytest

from pfd.servers.home import Home


@pytest.fixture(autouse=True)
def home(tmp_path):
    """An empty PFD_HOME, in an environment that names no server and is put back afterwards."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith(("NEO4J_", "PREFECT_", "PFD_"))
        and not name.upper().endswith("_PROXY")
    }
    with patch.dict(os.environ, kept | {"PFD_HOME": str(tmp_path / "pfd home")}, clear=True):
        yield Home.current()
