import pytest

pytest.register_assert_rewrite("tests.commands", "tests.integration.neo")
