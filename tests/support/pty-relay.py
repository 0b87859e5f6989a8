"""Runs a command on a new pseudo-terminal: pty-relay.py COLUMNS ROWS COMMAND...

Stdin takes lines of JSON: {"input": text}, {"resize": [columns, rows]}, {"signal": name} or {"hangUp": true}.
The terminal's output goes to stdout. The exit code is the command's, or 128 plus the signal that ended it. When stdin closes, the
command's process group is killed.
"""
import fcntl
import json
import os
import select
import signal
import struct
import sys
import termios


def resize(terminal, columns, rows):
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))


def become(command, terminal):
    os.setsid()
    fcntl.ioctl(terminal, termios.TIOCSCTTY, 0)
    for stream in range(3):
        os.dup2(terminal, stream)
    # An ignored signal stays ignored across exec, and both Python and background jobs ignore some.
    for name in ("SIGINT", "SIGQUIT", "SIGPIPE", "SIGXFSZ", "SIGHUP", "SIGTSTP"):
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    os.execvp(command[0], command)


def send(group, number):
    try:
        os.killpg(group, number)
    except ProcessLookupError:
        pass


def copy_output(master):
    try:
        output = os.read(master, 65536)
    except OSError:
        return False
    sys.stdout.buffer.write(output)
    sys.stdout.buffer.flush()
    return bool(output)


def relay(master, child):
    orders = typed = b""
    while True:
        readable, writable, _ = select.select([0, master], [master] if typed else [], [], 0.05)
        if master in readable:
            copy_output(master)
        if writable:
            try:
                typed = typed[os.write(master, typed[:1024]):]
            except BlockingIOError:
                pass
        if 0 in readable:
            chunk = os.read(0, 65536)
            if not chunk:
                send(child, signal.SIGKILL)
            *lines, orders = (orders + chunk).split(b"\n")
            for order in map(json.loads, lines):
                typed += order.get("input", "").encode()
                if "resize" in order:
                    resize(master, *order["resize"])
                if "hangUp" in order:
                    # Closes the terminal, and leaves in its place a pipe that never has anything to read.
                    os.dup2(os.pipe()[0], master)
                    os.set_blocking(master, False)
                if "signal" in order:
                    send(child, getattr(signal, order["signal"]))
        ended, status = os.waitpid(child, os.WNOHANG)
        if ended:
            while copy_output(master):
                pass
            return 128 + os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)


def main():
    master, terminal = os.openpty()
    resize(master, int(sys.argv[1]), int(sys.argv[2]))
    child = os.fork()
    if child == 0:
        become(sys.argv[3:], terminal)
    os.set_blocking(master, False)
    try:
        sys.exit(relay(master, child))
    except BrokenPipeError:
        send(child, signal.SIGKILL)


main()
