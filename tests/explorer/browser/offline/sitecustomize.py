"""With this folder on its path, a Python process notes and blocks every use of the network.

It may connect only to a loopback port that it has bound itself, so not to a local proxy either.
The notes go to the file that NETWORK_LOG names.
"""

import os
import sys

LOOKUPS = {f"socket.{name}" for name in ("getaddrinfo", "gethostbyname", "gethostbyaddr")}
SENDS = {f"socket.{name}" for name in ("connect", "sendto", "sendmsg")}
own_addresses = set()


def note(text):
    with open(os.environ["NETWORK_LOG"], "a", encoding="utf-8") as log:
        log.write(f"{text}\n")


def watch(event, arguments):
    if not event.startswith("socket."):
        return
    if event == "socket.bind" and isinstance(arguments[1], tuple):
        own_addresses.add(("127.0.0.1", arguments[1][1]))
    if event in LOOKUPS and arguments[0] != "127.0.0.1":
        target = arguments[0]
    elif event in SENDS and isinstance(arguments[1], tuple) and arguments[1] not in own_addresses:
        target = arguments[1]
    elif event == "socket.getnameinfo":
        target = arguments[0]
    else:
        return
    note(f"{event} {target}")
    raise OSError("The test blocks the network.")


sys.addaudithook(watch)
note("watching")
