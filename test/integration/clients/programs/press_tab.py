"""Types each argument into psql on a terminal, presses Tab, and prints the line as psql completed it."""

import os
import pty
import re
import sys

END = "END_OF_LINE"

child, terminal = pty.fork()
if child == 0:
    os.environ.update(TERM="dumb", COLUMNS="200", PSQL_HISTORY=os.devnull)
    os.execvp("psql", ["psql", "-Xq", "-v", "PROMPT1=ready> "])


def read_until(text):
    seen = b""
    while text.encode() not in seen:
        seen += os.read(terminal, 1)
    return seen.decode()


def as_shown(output):
    """Applies the backspaces with which psql replaces a word."""
    line = ""
    for character in re.sub(r"\a|\x1b\[[0-9?;]*[A-Za-z]", "", output):
        line = line[:-1] if character == "\b" else line + character
    return line


for start in sys.argv[1:]:
    read_until("ready> ")
    os.write(terminal, f"{start}\t{END}".encode())
    print(as_shown(read_until(END)).removesuffix(END).strip())
    # Control-U drops the line. The command prints FALSE, and the next prompt follows that.
    os.write(terminal, b"\x15\\echo :{?unset}\n")
    read_until("FALSE")
os.write(terminal, b"\\q\n")
os.waitpid(child, 0)
