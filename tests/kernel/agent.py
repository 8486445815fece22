"""Runs in the virtual machine: takes shell commands from the tests, one line of JSON each."""

import json
import subprocess

with open("/dev/virtio-ports/agent", "r+b", buffering=0) as port:
    port.write(b'"ready"\n')
    for line in port:
        done = subprocess.run(json.loads(line), shell=True, capture_output=True, errors="replace")
        answer = json.dumps([done.returncode, done.stdout, done.stderr]).encode() + b"\n"
        while answer:
            answer = answer[port.write(answer):]
