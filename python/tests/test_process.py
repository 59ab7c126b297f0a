"""What the package does to the process around it, and the program."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest

import betamill
from betamill import _native

ENDLESS = "count n = if n < 0 then 0 else count (n + 1); count 0"
PATIENCE = 120
on_posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def start(*words):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([sys.executable, *words], **pipes, encoding="utf-8", preexec_fn=HEED_CTRL_C)


# A test run in the background inherits a Ctrl-C that is ignored.
HEED_CTRL_C = (lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) if os.name == "posix" else None


def program(*words, given=""):
    process = start("-m", "betamill", *words)
    out, err = process.communicate(given, PATIENCE)
    return process.returncode, out, err


def test_a_panic_is_an_exception():
    with pytest.raises(betamill.InternalError, match="on purpose"):
        _native.panic("on purpose")
    assert betamill.equal("I a", "a")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells its limits")
def test_the_memory_limit_shrinks_to_what_the_system_gives():
    script = """import betamill, resource
resource.setrlimit(resource.RLIMIT_DATA, (300 << 20, 300 << 20))
try:
    betamill.parse("grow n = if n < 0 then 0 else 1 + grow (n + 1); grow 0").evaluate("cek")
except betamill.LimitReached as error:
    print(error.limit)"""
    assert start("-c", script).communicate(timeout=PATIENCE) == ("max_memory\n", "")


def test_deep_terms_on_a_thread_with_a_small_stack():
    depth, found = 20_000, []

    def work():
        term = betamill.parse("f (" * depth + "I x" + ")" * depth)
        normal = term.normalize()
        found.extend([normal == betamill.parse(str(normal)), normal.size, term in {normal}])

    usual = threading.stack_size(256 << 10)
    try:
        thread = threading.Thread(target=work)
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    assert found == [True, 2 * depth + 1, False]


@on_posix
@pytest.mark.parametrize("call", ["normalize(timeout=inf)", "evaluate('cek', timeout=inf)"])
def test_ctrl_c_ends_an_evaluation(call):
    # The timer can fire only if the evaluation lets go of the GIL. After it, the process must come to rest.
    script = f"""
import betamill, os, signal, threading, time
from math import inf
term = betamill.parse({ENDLESS!r})
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    term.{call}
except KeyboardInterrupt:
    print(betamill.parse("I after").normalize())
used = -1
while time.process_time() - used > 0.002:
    used = time.process_time()
    time.sleep(0.3)
"""
    process = start("-c", script)
    try:
        assert process.communicate(timeout=PATIENCE) == ("after\n", "")
    finally:
        process.kill()


def test_the_program_and_its_exit_codes():
    assert program("eval", "-e", "S K K p") == (0, "p\n", "")
    assert program("eval", given="(λx. x) größe") == (0, "größe\n", "")
    assert program("--version") == (0, f"betamill {betamill.__version__}\n", "")
    assert program("equal", "-e", "K", "-e", "I")[0] == 1
    assert program("eval", "-e", "Ω")[0] == 3
    status, _, complaint = program("eval", "--no-such-flag")
    assert (status, "Usage: betamill eval" in complaint) == (2, True)


def test_the_program_agrees_with_the_package():
    assert program("trace", "--with", "cek", "--format", "latex", "-e", "K a b")[1] == (
        betamill.parse("K a b").trace("cek").render("latex")
    )
    [report] = betamill.check(proof := r"eval e : (\x y -> x) y =b> \y -> y", name="<stdin>")
    assert json.loads(program("check", "--format", "json", given=proof)[1]) == json.loads(report.to_json())


@on_posix
def test_ctrl_c_ends_the_program():
    with start("-m", "betamill", "eval", "-e", "I first", "-e", ENDLESS) as process:
        assert process.stdout.readline() == "first\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(PATIENCE), process.stderr.read()) == (-signal.SIGINT, "")


def test_a_closed_pipe_ends_the_program_quietly():
    with start("-m", "betamill", "trace", "--max-steps", "1000000", "-e", ENDLESS) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, "")
