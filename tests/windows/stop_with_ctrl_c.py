#!/usr/bin/env python3
"""Runs the program that RUNGTIME_INNER names, and passes SIGTERM on to it as Ctrl-C.

The page's tests stop the program with SIGTERM. Windows has no such signal, and under Wine it kills.
"""
import os
import signal
import subprocess
import sys

program = subprocess.Popen([os.environ["RUNGTIME_INNER"], *sys.argv[1:]])
signal.signal(signal.SIGTERM, lambda *_: program.send_signal(signal.SIGINT))
sys.exit(program.wait())
