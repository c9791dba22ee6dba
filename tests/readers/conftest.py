import logging

import pytest

from pfd.errors import InputError
from pfd.readers import ReadOptions, read_graph


@pytest.fixture
def load(tmp_path, caplog):
    """Save text or bytes under a name, and read the graph."""
    caplog.set_level(logging.INFO, "pfd")

    def load(content, name="g", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graph(path, ReadOptions(**options))

    return load


@pytest.fixture
def refusal(load):
    """The message that such a file is refused with."""

    def refusal(content, name="g", **options):
        with pytest.raises(InputError) as caught:
            load(content, name, **options)
        message = str(caught.value)
        assert name in message
        assert message.isprintable()
        return message

    return refusal
