"""Every benchmark in turn. Each module also runs by itself."""

from . import ablation, bridge, ensembles, quality, reading, scale, startup, sweep, validation

if __name__ == "__main__":
    quick, slow = (
        (startup, sweep, reading, bridge, ensembles),
        (scale, ablation, quality, validation),
    )
    for benchmark in quick + slow:
        print(f"\n{benchmark.__doc__}", flush=True)
        benchmark.main()
