import os
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from pfd.errors import InputError, ServerError
from pfd.servers.home import Home
from pfd.servers.neo4j_server import memory_size


def test_the_password_is_generated_once_for_each_home(home, tmp_path):
    with ThreadPoolExecutor(8) as pool:
        passwords = set(pool.map(Home.password, [home] * 8))
    assert passwords == {home.password_file.read_text()}
    assert len(home.password()) >= 32
    assert Home(tmp_path / "another").password() not in passwords


@pytest.mark.skipif(os.name != "posix", reason="Windows has no file modes")
def test_only_the_user_can_read_the_password(home):
    home.password()
    assert stat.S_IMODE(home.password_file.stat().st_mode) == 0o600
    assert stat.S_IMODE(home.path.stat().st_mode) == 0o700


def test_a_lost_password_is_not_replaced_by_one_that_opens_nothing(home):
    (home.neo4j / "data").mkdir(parents=True)
    with pytest.raises(ServerError, match="is missing; restore it"):
        home.password()


def test_a_home_that_is_no_folder_gets_one_line(home):
    home.path.touch()
    with pytest.raises(ServerError, match="cannot use the managed servers' files"):
        home.password()


def test_a_relative_home_is_made_absolute(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.environ["PFD_HOME"] = "here"
    assert Home.current().path == tmp_path.resolve() / "here"


def test_a_memory_size_is_the_users_or_at_most_two_gigabytes():
    assert int(memory_size("PFD_NEO4J_HEAP", 1).removesuffix("m")) <= 2048
    os.environ["PFD_NEO4J_HEAP"] = "8g"
    assert memory_size("PFD_NEO4J_HEAP", 1) == "8g"
    os.environ["PFD_NEO4J_HEAP"] = "8 GB"
    with pytest.raises(InputError, match="such as 512m or 4g"):
        memory_size("PFD_NEO4J_HEAP", 1)
