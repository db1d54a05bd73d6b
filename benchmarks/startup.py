"""The command as a user meets it: a first run, later runs, peak memory and Ctrl-C."""

import compileall
import os
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from .shared import DATA, gigabytes, timed


def main():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would ignore it.
    compileall.compile_dir(Path(__file__).parents[1] / "pcst_bio", quiet=1)  # as pip does
    for arguments in (["-c", "import pcst_bio"], ["-m", "pcst_bio", "--help"]):
        seconds = timed(partial(subprocess.check_output, [sys.executable, *arguments]))[1]
        print(f"python {' '.join(arguments)}: {seconds:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        fresh = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"}

        def start(*arguments, **streams):
            command = [sys.executable, "-m", "pcst_bio", *arguments, "-o", f"{folder}/out"]
            return subprocess.Popen(command, env=fresh, stdout=subprocess.DEVNULL, **streams)

        def once(arguments):
            began = time.perf_counter()
            with start(*arguments) as process:
                _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"{arguments[0]} failed")
            return time.perf_counter() - began, gigabytes(usage.ru_maxrss)

        def run(title, *arguments, times=1):
            seconds, memory = sorted(once(arguments) for _ in range(times))[times // 2]
            print(f"{title}: {seconds:.1f} s, {memory:.2f} GB", flush=True)

        hard = ["tree", DATA / "stp/H/hc12p.stp.gz"]
        run("A first demo, which compiles the whole main job", "demo")
        run("The demo, once compiled", "demo", times=5)
        human = [DATA / "human/irefindex14_costs.tsv.gz", DATA / "human/proteomics_prizes.tsv"]
        stated = "--omega 5 --lam 1 --no-proximity --hub-penalty none --robustness 0 --shuffles 0"
        run("The human proteomics study", "forest", *human, *stated.split(), times=5)
        with start(*hard, "--method", "exact", stderr=subprocess.DEVNULL) as process:
            time.sleep(5)
            process.send_signal(signal.SIGINT)
            began = time.perf_counter()
        print(f"Ctrl-C ends a run in {time.perf_counter() - began:.2f} s")


if __name__ == "__main__":
    main()
