"""For Windows: ``ctrl_c.py PID...`` presses Ctrl-C on the console of these processes.

That is how Java and Python are asked to shut down there. A process can signal only the console
that it is attached to, and must leave its own for that, so this is a program of its own. It fails,
and signals nobody, if any other process is on that console.
"""

import ctypes
import os
import signal
import sys

_MOST_ON_A_CONSOLE = 64

if sys.platform == "win32" and __name__ == "__main__":
    pids = [int(word) for word in sys.argv[1:]]
    kernel = ctypes.windll.kernel32
    kernel.FreeConsole()
    if not kernel.AttachConsole(pids[0]):
        sys.exit(1)

    attached = (ctypes.c_ulong * _MOST_ON_A_CONSOLE)()
    count = kernel.GetConsoleProcessList(attached, len(attached))
    strangers = set(attached[:count]) - {os.getpid(), *pids}
    if count == 0 or strangers:
        sys.exit(1)

    kernel.SetConsoleCtrlHandler(None, True)  # this process ignores the signal
    everyone_on_the_console = 0
    was_sent = kernel.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, everyone_on_the_console)
    sys.exit(0 if was_sent else 1)
