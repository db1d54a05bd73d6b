"""Every benchmark in turn. Each module also runs by itself."""

from . import ablation, ensembles, quality, reading, scale, startup, sweep, validation

if __name__ == "__main__":
    for benchmark in (startup, sweep, reading, scale, ablation, quality, ensembles, validation):
        print(f"\n{benchmark.__doc__}", flush=True)
        benchmark.main()
