"""Telling people and Prefect's automations that a graph's answer has changed."""

import logging
from typing import Any

from prefect import get_client
from prefect.events import Event
from prefect.events.clients import get_events_client
from prefect.events.related import related_resources_from_run_context
from prefect.settings import get_current_settings
from prefect.utilities.asyncutils import run_coro_as_sync

from pfd.store import alerts
from pfd.store.catalog import Network

logger = logging.getLogger("pfd")

CHANGED = "pfd.graph.changed"

_ROWS = "edits", "factors", "faults"


def announce(network: Network) -> list[str]:
    """Send the alerts that wait on a locked graph, and give their lines.

    If Prefect does not take them, they stay stored, and the next run or tick sends them.
    """
    waiting = alerts.waiting(network)
    lines = [alert["payload"]["changes"] for alert in waiting]
    for line in lines:
        logger.info("%s changed: %s", network.name, line)
    if waiting:
        try:
            run_coro_as_sync(_send([_event(network.name, alert) for alert in waiting]))
        except Exception as error:  # Prefect's client raises a bare one if its login is refused
            logger.warning("Prefect did not take the alert (%s); the next tick sends it", error)
        else:
            alerts.mark_sent(network)
    return lines


def _event(graph: str, alert: dict[str, Any]) -> Event:
    """An alert that is sent twice has the same id both times."""
    resource = {"prefect.resource.id": f"pfd.graph.{graph}", "prefect.resource.name": graph}
    event = Event.model_validate({"event": CHANGED, "resource": resource, **alert})
    if event.size_bytes > get_current_settings().server.events.maximum_size_bytes // 2:
        event.payload.update({rows: [] for rows in _ROWS})  # Prefect would drop all of it
    return event


async def _send(events: list[Event]) -> None:
    """Unlike `emit_event`, which only queues an event, this waits until the server has it."""
    async with get_client() as client, get_events_client(checkpoint_every=1) as stream:
        related = await related_resources_from_run_context(client)
        for event in events:
            await stream.emit(event.model_copy(update={"related": related}))
