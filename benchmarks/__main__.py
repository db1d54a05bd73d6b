"""Every benchmark in turn, or those that are named. One that fails does not stop the rest."""

import subprocess
import sys
import time

# These measure time, so nothing else should run beside them.
TIMED = """startup kernels sweep reading bridge ensembles clustering cascades epidemics cavity scale
quick_start species depth quality signs joint compat max_sum"""
# These give the same figures on a busy machine.
COUNTED = "records ablation validation fitting biology replication significance prizes"
COUNTED += " conditions pull_downs"
GROUPS = {"timed": TIMED.split(), "counted": COUNTED.split()}
DRAWING = ("cascades", "quality", "max_sum")


def main(asked):
    flags = ["--plot"] * ("--plot" in asked)  # It redraws the pictures in docs/.
    asked, failed = [name for name in asked if name not in flags], []
    for name in (name for each in asked or GROUPS for name in GROUPS.get(each, [each])):
        print(f"\n## {name}", flush=True)
        start = time.monotonic()
        if subprocess.run(
            [sys.executable, "-u", "-m", f"benchmarks.{name}", *flags * (name in DRAWING)]
        ).returncode:
            failed.append(name)
        print(f"({name} took {(time.monotonic() - start) / 60:.1f} min)", flush=True)
    return f"These failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
