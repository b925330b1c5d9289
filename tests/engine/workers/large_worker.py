"""A worker that fills some memory, starts a child, reports both, and then ignores its owner."""

import os
import pickle
import subprocess
import sys
import time

if __name__ == "__main__":
    held = b"x" * 200_000_000
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
    folders = [os.environ.get(name) for name in ("TMPDIR", "TEMP", "TMP")]
    sys.stdout.buffer.write(pickle.dumps((os.getpid(), child.pid, folders)))
    sys.stdout.buffer.flush()
    time.sleep(300)
