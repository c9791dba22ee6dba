"""``pfd serve``."""

import logging
from argparse import Namespace
from pathlib import Path

from pfd.cli import arguments, startup
from pfd.cli.arguments import Commands, command
from pfd.errors import InputError

logger = logging.getLogger("pfd")


def register(commands: Commands) -> None:
    parser = command(commands, "serve", _serve, "factor, on a schedule, each graph that changed")
    when = parser.add_mutually_exclusive_group(required=True).add_argument
    when("--cron", metavar="EXPR", help="such as '0 3 * * *'")
    when("--every", metavar="SECONDS", type=float)
    add = parser.add_argument
    add("--timezone", metavar="ZONE", help="of --cron, such as Europe/Berlin (UTC)")
    add("--graph", metavar="NAME", action="append", help="only this graph; may be repeated")
    add("--out", metavar="DIR", type=Path, help="keep an export of each graph in DIR/NAME")
    add("--name", default="pfd", help="of the Prefect deployment (pfd)")
    arguments.add_method(parser, default="the one that each graph was last factored by")
    arguments.add_cluster(parser)


def _serve(args: Namespace) -> None:
    method, cluster = arguments.method(args), arguments.cluster(args)
    if args.every is not None and not 1 <= args.every < 1e9:
        raise InputError(f"--every is {args.every:g}; give 1 second or more")
    out = args.out and args.out.absolute()
    for graph in args.graph or [None]:
        startup.for_flows(out=out, graph=graph)
    from pfd.flows import serve

    schedule = serve.schedule(args.cron, args.every, args.timezone)
    when = f"at {args.cron}" if args.cron else f"every {args.every:g} seconds"
    logger.info("Serving the deployment pfd-refresh/%s %s; Ctrl-C stops it", args.name, when)
    serve.serve(args.name, schedule, args.graph, method, out and str(out), cluster)
