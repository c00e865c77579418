"""Runs each module of this package that has a function `measure`, and prints what it yields."""

import os
import pkgutil
import platform
import sys
from importlib import import_module

import benchmarks

if __name__ == "__main__":
    names = [
        module.name
        for module in pkgutil.iter_modules(benchmarks.__path__)
        if module.name not in ("__main__", "peers", "timing")
    ]
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"No benchmark is named {', '.join(unknown)}; choose from {', '.join(names)}.")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or names:
        print(f"\n{name}")
        for label, figure in import_module(f"benchmarks.{name}").measure():
            print(f"  {label:<72} {figure}", flush=True)
