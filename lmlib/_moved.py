"""Where the modules and classes of earlier releases are now, so that their pickles still load.

A pickle names each class by module and name. `MOVED` has a line for each such name that is no
longer right, in one of three forms::

    "lmlib.old": "lmlib.new"                  a module, with all that it held
    "lmlib.old:Name": "lmlib.new:Other"       one class; the old module may or may not remain
    "lmlib.old:Name": relic("field", ...)     a private class that is gone

The table is consulted only for a name that its old module lacks, so an old name must not be given
to something else in the same module.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, Self


class Relic:
    """The attributes of an object whose class is gone, for its owner's ``__setstate__`` to read."""

    _fields: tuple[str, ...] = ()

    def __new__(cls, *values: Any) -> Self:
        self = super().__new__(cls)
        vars(self).update(zip(cls._fields, values, strict=True))
        return self


def relic(*fields: str, **constants: Any) -> type[Relic]:
    """A stand-in class. A named tuple needs its ``fields``; ``constants`` tell kinds apart."""
    return type("Relic", (Relic,), {"_fields": fields, **constants})


MOVED: dict[str, str | type[Relic]] = {
    "lmlib.io.download": "lmlib.datasets.download",
    "lmlib.datasets.locations": "lmlib.datasets.registry",
    "lmlib.io.locations": "lmlib.datasets.registry",
    "lmlib.io.named": "lmlib.datasets.loading",
    "lmlib.io.reading": "lmlib.io.reader",
    "lmlib.io.table:Notes": "lmlib.io.notes:Notes",
    "lmlib.plots.heavy": "lmlib.plots.dependence",
    "lmlib.plots.report": "lmlib.plots.canvas",
    "lmlib.report.distribution": "lmlib.report.tails",
    "lmlib.io.registry": "lmlib.datasets.registry",
    "lmlib.arfima.process": "lmlib.process.arfima",
    "lmlib.arfima.base:OrderSelection": "lmlib.models.selection:OrderSelection",
    "lmlib.arfima.base:Fit": "lmlib.models.fit:Fit",
    "lmlib.arfima.estimation:Estimate": relic(),
    "lmlib.arfima.estimation:Rival": relic("point", "gap"),
    "lmlib.arfima.sample:Data": relic("x", "labels", "exog", "names"),
    "lmlib.arfima.sample:Sample": relic(),
    "lmlib.arfima.search:Estimator": relic(),
    "lmlib.arfima.search:Mode": relic("point", "loglik", "converged", "sigma2"),
    "lmlib.heavy.estimate:Estimate": relic(),
    "lmlib.heavy.families:_Normal": relic(name="normal"),
    "lmlib.heavy.families:_Stable": relic(name="stable"),
    "lmlib.heavy.families:_Student": relic(name="t"),
    "lmlib.heavy.likelihood:Model": relic(),
    "lmlib.heavy.sample": "lmlib.dependence.sample",
    "lmlib.studies.arfima_theory": "lmlib.studies.sources.arfima_theory",
    "lmlib.studies.ibovespa": "lmlib.studies.sources.ibovespa",
    "lmlib.studies.linear_notes": "lmlib.studies.sources.linear_notes",
    "lmlib.studies.muller": "lmlib.studies.sources.muller",
    "lmlib.studies.muller_readings": "lmlib.studies.sources.muller_readings",
    "lmlib.studies.normality": "lmlib.studies.sources.normality",
    "lmlib.studies.torres_codifference": "lmlib.studies.sources.torres_codifference",
    "lmlib.studies.usiminas": "lmlib.studies.sources.usiminas",
    "lmlib.studies.usiminas_fits": "lmlib.studies.sources.usiminas_fits",
    "lmlib.studies.usiminas_quantiles": "lmlib.studies.sources.usiminas_quantiles",
}


class _OldModule(ModuleType):
    """A module that looks in the table for the names that it lacks."""

    def __getattr__(self, name: str) -> Any:
        place = MOVED.get(f"{self.__name__}:{name}")
        if place is None and self.__name__ in MOVED and not name.startswith("__"):
            place = f"{MOVED[self.__name__]}:{name}"
        if place is None:
            return super().__getattribute__(name)
        if not isinstance(place, str):
            return place
        module, new_name = place.split(":")
        return getattr(import_module(module), new_name)


class _OldModuleFinder:
    """An import hook: each module in the table, with a file or without, is an `_OldModule`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not any(old.partition(":")[0] == name for old in MOVED):
            return None
        spec: Any = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        spec.loader.create_module = self.create_module
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """A module without a file has nothing to run."""


sys.meta_path.insert(0, _OldModuleFinder())
