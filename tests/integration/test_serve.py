"""Stopping and restarting ``pfd serve``. test_schedule.py has the ticks themselves."""

import os
import signal
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta

from tests.commands import NO_UTF_8, generated, pfd


def test_one_tick_makes_up_for_those_missed_and_sigterm_stops_serving(name, tmp_path):
    from prefect.client.orchestration import get_client

    from pfd.flows.refresh import refresh

    pfd("load", generated(tmp_path, "P3xP4"), "--graph", name)
    # What a killed `pfd serve` leaves: a deployment that is not paused, and ticks that fell due.
    earlier = refresh.to_deployment(name, interval=3600, parameters={"graphs": ["since dropped"]})
    deployment = earlier.apply()
    now = datetime.now(UTC)
    outage = {"start_time": str(now - timedelta(hours=4)), "end_time": str(now), "min_runs": 4}
    command = [sys.executable, "-m", "pfd", "serve", "--every", "3600", "--graph", name]

    with get_client(sync_client=True) as client:

        def due():
            """The states of the deployment's runs that are not in the future."""
            wanted = {"deployments": {"id": {"any_": [str(deployment)]}}}
            wanted["flow_runs"] = {"expected_start_time": {"before_": str(now)}}
            runs = client.request("POST", "/flow_runs/filter", json=wanted).json()
            return [run["state_type"] for run in runs]

        client.request("POST", f"/deployments/{deployment}/schedule", json=outage)
        assert due().count("SCHEDULED") >= 3
        with subprocess.Popen(
            [*command, "--name", name],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | NO_UTF_8,
        ) as server:
            try:
                deadline = time.monotonic() + 180
                while not {"COMPLETED", "FAILED", "CRASHED"} & set(due()):
                    assert server.poll() is None, server.stdout.read()
                    assert time.monotonic() < deadline
                    time.sleep(0.5)
                server.send_signal(signal.SIGTERM)
                printed = server.communicate(timeout=120)[0]
            finally:
                server.kill()

        assert due() == ["COMPLETED"]
        assert printed.splitlines()[1:] == [f"{name}: factored: P3 ⊠ P4"]
        assert server.returncode == 0
        assert client.read_deployment(deployment).paused
